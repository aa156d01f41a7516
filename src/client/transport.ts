import type { ClientOptions, RequestOptions } from './options.js'
import { RequestError } from './request-error.js'
import { fitsUrl, queryString } from './urls.js'

interface Sending extends RequestOptions {
  json?: unknown
  /** Sent as it is; the server tells its format. */
  file?: Blob
}

function parsed<Result>(text: string, { ok, status }: Response, server: string): Result {
  let body: { error?: RequestError } | undefined
  try {
    body = JSON.parse(text)
  } catch {
    // A proxy's error page, say: reported below.
  }
  if (ok && typeof body === 'object' && body !== null) return body as Result
  const { code, message, position } = body?.error ?? {}
  if (code && message) throw new RequestError(code, message, { status, position })
  throw new RequestError('unexpected_response', `${server} answered ${status}, but not as Halfword does.`, { status })
}

/** Makes requests of one server, and turns every failure but an abort into a RequestError. */
export class Transport {
  private readonly server: string
  private readonly key: string | undefined
  private readonly fetch: NonNullable<ClientOptions['fetch']>

  constructor(options: ClientOptions) {
    if (!options.url) throw new RequestError('invalid_parameter', 'Give a "url", such as http://127.0.0.1:7070.')
    // fetch would refuse it as well, but with the key in its message.
    if (/[^!-~]/.test(options.key ?? '')) {
      throw new RequestError('invalid_parameter', 'A key holds only visible ASCII characters, and no spaces.')
    }
    this.server = String(options.url).replace(/\/?$/, '/')
    this.key = options.key
    // Browsers refuse a `fetch` that is called as another object's method.
    this.fetch = (url, init) => (options.fetch ?? fetch)(url, init)
  }

  async send<Result>(method: string, path: string, { json, file, signal }: Sending = {}): Promise<Result> {
    const headers: Record<string, string> = {}
    if (this.key) headers.authorization = `Bearer ${this.key}`
    if (json !== undefined) headers['content-type'] = 'application/json'
    const body = file ?? JSON.stringify(json)
    let response: Response
    let text: string
    try {
      response = await this.fetch(this.server + path, { method, headers, body, signal })
      text = await response.text()
    } catch (cause) {
      signal?.throwIfAborted()
      const advice = 'Check that it is running, and that --cors allows any page from another origin.'
      throw new RequestError('unreachable', `The server at ${this.server} did not answer. ${advice}`, { cause })
    }
    return parsed(text, response, this.server)
  }

  /** By GET where possible, since that spares a page from another origin a preflight. */
  query<Result>(path: string, parameters: object, options?: RequestOptions): Promise<Result> {
    return fitsUrl(parameters)
      ? this.send('GET', path + queryString(parameters), options)
      : this.send('POST', path, { ...options, json: parameters })
  }
}
