import { hasBit } from '../codec/bits.js'
import { pageLines } from '../codec/pages.js'
import { documentId } from '../input/index.js'
import type { IndexState } from './state.js'
import { Pace } from './turns.js'

const BATCH_LENGTH = 64 * 1024

export interface StoredDocument {
  doc: number
  json: string
}

function* everyDocument({ store, reader, revisions }: IndexState): Generator<StoredDocument> {
  for (const segment of store.manifest.segments) {
    let doc = segment.first
    for (const json of pageLines(store.readPages(segment))) yield { doc: doc++, json }
  }
  for (let doc = store.manifest.docs; doc < revisions.count; doc++) yield { doc, json: reader.json(doc) }
}

/** The `wanted` documents in order, a batch at a time. The state must not change meanwhile. */
export async function* storedDocuments(
  state: IndexState,
  wanted: (doc: number) => boolean,
): AsyncGenerator<StoredDocument[]> {
  const pace = new Pace()
  let batch: StoredDocument[] = []
  let length = 0
  for (const stored of everyDocument(state)) {
    if (!wanted(stored.doc)) continue
    batch.push(stored)
    length += stored.json.length
    if (length < BATCH_LENGTH) continue
    yield batch
    batch = []
    length = 0
    if (pace.due) await pace.rest()
  }
  if (batch.length > 0) yield batch
}

/** The live documents as JSON Lines. One that was given its id gets that written in, so that it loads back as itself. */
export async function* exportedLines(state: IndexState): AsyncGenerator<string> {
  const { ids, live } = state.revisions
  const idField = state.searcher.layout.id
  const line = ({ doc, json }: StoredDocument): string => {
    const id = ids.idOf(doc)
    if (!id.startsWith('_') || documentId(JSON.parse(json), json, idField) !== undefined) return `${json}\n`
    const members = json.slice(0, json.lastIndexOf('}')).trim()
    return `${members}${members === '{' ? '' : ','}${JSON.stringify(idField)}:${JSON.stringify(id)}}\n`
  }
  for await (const batch of storedDocuments(state, (doc) => hasBit(live, doc))) yield batch.map(line).join('')
}
