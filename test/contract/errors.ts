import { beforeAll, describe, expect, it } from 'vitest'
import { BOOKS, SETTINGS } from './books.js'
import type { Client, Sent } from './client.js'

const FORM = { 'content-type': 'multipart/form-data; boundary=x' }

/** The call, with ~ for an index; its status and code; and what the message must name. */
const REFUSALS: [string, number, string, string, Sent?][] = [
  ['GET /indexes/missing/search', 404, 'index_not_found', '"missing"'],
  ['POST /indexes/missing/documents', 404, 'index_not_found', '"missing"', { body: [{}] }],
  ['DELETE /indexes/missing', 404, 'index_not_found', '"missing"'],
  ['PUT /indexes/a%20b', 400, 'invalid_parameter', '"a b"'],
  ['GET ~/search?limit=1001', 400, 'invalid_parameter', '1001'],
  ['GET ~/search?limit=ten', 400, 'invalid_parameter', '"ten"'],
  ['GET ~/search?query=a', 400, 'invalid_parameter', '"query"'],
  ['GET ~/search?q=a&q=b', 400, 'invalid_parameter', 'twice'],
  ['GET ~/search?typos=yes', 400, 'invalid_parameter', '"always"'],
  ['GET ~/search?join=x', 400, 'invalid_parameter', '"join"'],
  ['GET ~/complete?offset=1', 400, 'invalid_parameter', '"offset"'],
  ['POST ~/search', 400, 'invalid_parameter', 'not valid JSON', { body: '{q:' }],
  ['POST ~/search', 400, 'invalid_parameter', 'JSON object', { body: [] }],
  ['GET ~/search?filter=year>', 400, 'invalid_filter', 'position 5'],
  ['GET ~/search?filter=price>1', 400, 'unknown_field', '"price"'],
  ['GET ~/search?sort=price', 400, 'unknown_field', '"price"'],
  ['GET ~/search?syntax=advanced&q=(a', 400, 'invalid_query', 'never closed'],
  ['GET ~/search?facets=title', 400, 'unknown_facet', '"title"'],
  ['GET ~/facets/title', 400, 'unknown_facet', 'country'],
  ['GET ~/search?asOf=999', 400, 'version_unavailable', '999'],
  ['GET ~/search?minVersion=999', 409, 'version_pending', '999'],
  ['GET ~/changes', 400, 'invalid_parameter', '"since"'],
  ['PUT ~', 400, 'invalid_settings', '"serach"', { body: { serach: {} } }],
  ['GET ~/documents/none', 404, 'document_not_found', '"none"'],
  ['PATCH ~/documents/none', 404, 'document_not_found', '"none"', { body: { a: 1 } }],
  ['PATCH ~/documents/1', 400, 'invalid_input', 'one JSON object', { body: [{}] }],
  ['PATCH ~/documents/1', 400, 'invalid_input', 'change the id', { body: { id: '2' } }],
  ['POST ~/documents', 400, 'invalid_input', 'empty'],
  ['POST ~/documents', 400, 'invalid_input', '--data-binary', { body: 'id,titlea,Oneb,Two' }],
  ['POST ~/documents', 400, 'invalid_input', 'line 1', { body: '// exported\n{"id":1,"a":2}\n{"id":2,"a":3}\n' }],
  ['POST ~/documents', 415, 'unsupported_encoding', '--data-binary', { body: '--x\r\n', headers: FORM }],
  ['POST ~/documents', 415, 'unsupported_encoding', '"br"', { body: [{}], headers: { 'content-encoding': 'br' } }],
  ['POST ~/documents/delete', 400, 'invalid_parameter', '"ids" or "filter"', { body: {} }],
  ['POST ~/documents/delete', 400, 'invalid_parameter', 'everything', { body: { filter: ' ' } }],
  ['PUT ~/search', 405, 'method_not_allowed', 'GET, POST'],
]

export function describeErrors(client: Client): void {
  describe('a refusal', () => {
    let index: string
    let version: number
    beforeAll(async () => {
      index = await client.newIndex(SETTINGS, BOOKS)
      ;({ version } = await client.query(index, 'search'))
    })

    for (const [call, status, code, named, sent] of REFUSALS) {
      it(`of ${call} is ${status} ${code}, names ${named} and writes nothing`, async () => {
        const [method, path] = call.replace('~', index).split(' ')
        expect(await client.call(method, path, sent)).toMatchObject({
          status,
          body: { error: { code, message: expect.stringContaining(named) } },
        })
        expect((await client.query(index, 'search')).version).toBe(version)
      })
    }
  })
}
