/** `load --url`: files are read here, so that errors name their lines, and go to the server as JSON Lines. */
import http from 'node:http'
import https from 'node:https'
import { tmpdir } from 'node:os'
import { Readable } from 'node:stream'
import { text } from 'node:stream/consumers'
import type { LoadProgress } from '../engine/bulk.js'
import { withSpool } from '../engine/spool.js'
import { type ErrorCode, HalfwordError } from '../errors.js'
import { asJsonLines, documentId, prepareSources } from '../input/index.js'
import { namedFields } from '../schema/layout.js'
import type { LoadReport } from '../schema/results.js'
import type { Settings } from '../schema/settings.js'
import { UsageError } from './common.js'
import { inputOptionsFrom, type LoadFlags } from './load-flags.js'

/** If `body` throws, the request is cut off, and the server writes nothing. */
async function call<T>(url: URL, key: string | undefined, body?: Iterable<string>): Promise<T> {
  const headers = {
    'content-type': 'application/x-ndjson; charset=utf-8',
    ...(key ? { authorization: `Bearer ${key}` } : {}),
  }
  const request = (url.protocol === 'https:' ? https : http).request(url, {
    method: body ? 'POST' : 'GET',
    headers,
    agent: false,
  })
  const source = Readable.from(body ?? [])
  try {
    const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
      request
        .on('response', resolve)
        .on('error', (error) =>
          reject(new Error(`Cannot reach ${url.origin}: ${error.message || (error as NodeJS.ErrnoException).code}.`)),
        )
      source.on('error', reject).pipe(request)
    })
    const answer = await text(response)
    if (!response.headers['content-type']?.includes('json')) {
      throw new Error(`${url.origin} answered ${response.statusCode}, and not as a Halfword server does.`)
    }
    if (response.statusCode === 200) return JSON.parse(answer) as T
    if (response.statusCode === 401 || response.statusCode === 403) {
      throw new Error(`${url.origin} needs its admin key. Give it with --admin-key or HALFWORD_ADMIN_KEY.`)
    }
    const { error } = JSON.parse(answer) as { error?: { code: ErrorCode; message: string } }
    throw new HalfwordError(
      error?.code ?? 'invalid_input',
      `${url.origin} answered ${response.statusCode}: ${error?.message}`,
    )
  } finally {
    source.destroy()
    request.destroy()
  }
}

async function knownSettings(index: URL, key: string | undefined): Promise<Settings> {
  try {
    return (await call<{ settings: Settings }>(index, key)).settings
  } catch (error) {
    if (error instanceof HalfwordError && error.code === 'index_not_found') return {}
    throw error
  }
}

export async function upload(
  server: string,
  name: string,
  inputs: string[],
  settings: Settings,
  flags: LoadFlags,
  onProgress?: (progress: LoadProgress) => void,
): Promise<LoadReport> {
  if (!/^https?:\/\//.test(server) || !URL.canParse(server))
    throw new UsageError(`--url takes an address like http://127.0.0.1:7070, not "${server}".`)
  const index = new URL(`${server.replace(/\/+$/, '')}/indexes/${encodeURIComponent(name)}`)
  const expected = { id: 'id', ...(await knownSettings(index, flags.adminKey)), ...settings }
  return withSpool({ spoolRoot: tmpdir() }, async (spoolDirectory) => {
    const sources = await prepareSources(inputs, {
      ...inputOptionsFrom(flags),
      fields: namedFields(expected),
      spoolDirectory,
    })
    const skipped: LoadReport['skipped'] = { count: 0, records: [] }
    const total = sources.reduce((bytes, source) => bytes + source.size, 0)
    function* body(): Generator<string> {
      yield `${JSON.stringify(settings)}\n`
      let done = 0
      for (const lines of asJsonLines(
        sources,
        (document, json) => documentId(document, json, expected.id),
        flags.skipInvalid ? skipped : undefined,
      )) {
        done += lines.length
        onProgress?.({ done: Math.min(done, total), total })
        yield lines
      }
      if (done === 0 && skipped.count > 0)
        throw new HalfwordError('invalid_input', `None of the ${skipped.count} records is valid. ${skipped.records[0]}`)
    }
    const report = await call<LoadReport>(
      new URL(`${index}/load?settingsLine=true&replace=${flags.replace ?? false}`),
      flags.adminKey,
      body(),
    )
    const notes = sources.flatMap((source) => source.notes.map((note) => `${source.name}: ${note}`))
    return { ...report, skipped, notes: [...notes, ...report.notes] }
  })
}
