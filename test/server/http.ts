import { mkdtempSync, rmSync } from 'node:fs'
import { type IncomingHttpHeaders, request } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { afterAll, beforeAll } from 'vitest'
import { type ProcessOptions, type Server, startSharedServer } from '../support/server.js'

export interface Options {
  method?: string
  headers?: Record<string, string>
  /** Text and bytes go as they are, anything else as JSON. */
  body?: unknown
  key?: string
  signal?: AbortSignal
}

export interface Reply {
  status: number
  headers: IncomingHttpHeaders
  text: string
  json: ReturnType<typeof JSON.parse>
}

/** Unlike fetch, it sends the path and the headers exactly as given. */
export function send(url: string, path: string, { body, key, method, headers, signal }: Options = {}): Promise<Reply> {
  return new Promise((resolve, reject) => {
    const options = {
      path,
      signal,
      method: method ?? (body === undefined ? 'GET' : 'POST'),
      headers: { ...(key && { authorization: `Bearer ${key}` }), ...headers },
    }
    const isRaw = body === undefined || typeof body === 'string' || body instanceof Uint8Array
    request(url, options, (response) => {
      const { statusCode: status = 0, headers } = response
      const isJson = headers['content-type']?.includes('json')
      text(response).then(
        (text) => resolve({ status, headers, text, json: isJson && text && JSON.parse(text) }),
        reject,
      )
    })
      .on('error', reject)
      .end(isRaw ? body : JSON.stringify(body))
  })
}

/** Such as `200`, or `413 too_large`. */
export const outcomeOf = ({ status, json }: Reply): string => `${status} ${json?.error?.code ?? ''}`.trim()

/** A directory for all tests of a file or suite. */
export function sharedDirectory(): string {
  const directory = mkdtempSync(join(tmpdir(), 'halfword-test-'))
  afterAll(() => rmSync(directory, { recursive: true, force: true, maxRetries: 3 }))
  return directory
}

/** One server for all tests of a file or suite. Its properties are there once they run. */
export function sharedServer(args: string[] = [], options?: ProcessOptions): Server & { data: string } {
  const server = { data: join(sharedDirectory(), 'data') } as Server & { data: string }
  beforeAll(async () => void Object.assign(server, await startSharedServer(['--data', server.data, ...args], options)))
  afterAll(async () => void (await server.stop?.('SIGKILL')))
  return server
}
