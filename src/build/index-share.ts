/** A worker's part of a bulk load: it reads, parses and indexes one stretch of the input. */
import type { MessagePort } from 'node:worker_threads'
import { HalfwordError } from '../errors.js'
import { documentId } from '../input/document-id.js'
import type { Source } from '../input/index.js'
import { isHeldBy, type Shard } from '../store/dealing.js'
import { generatedId } from '../store/generated-ids.js'
import { Courier, type ShareResult } from './courier.js'
import { Indexer, type IndexerOptions } from './indexer.js'
import { JoinedSources, type OnRecord } from './joined-sources.js'
import { type Stretch, stepsOf } from './stretch.js'

const STEP_BYTES = 256 * 1024
export const LISTED_PROBLEMS = 100

/** The budget is checked after each step. */
export const stepBytesWithin = (memoryBytes: number): number => Math.ceil(Math.min(STEP_BYTES, memoryBytes / 32))

export interface ShareTask extends IndexerOptions {
  sources: Source[]
  stretch: Stretch
  skipInvalid: boolean
  /** Keeps only the documents that this shard holds of the write with that version. */
  dealing?: { shard: Shard; version: number }
  /** For its Courier. */
  port: MessagePort
}

function countRecords(sources: Source[], end: number): number {
  const input = new JoinedSources(sources)
  let count = 0
  try {
    for (let from = 0; from < end; from += STEP_BYTES)
      input.read(
        from,
        Math.min(end, from + STEP_BYTES),
        () => count++,
        () => {},
      )
  } finally {
    input.close()
  }
  return count
}

export async function indexShare(task: ShareTask): Promise<ShareResult> {
  const input = new JoinedSources(task.sources)
  const indexer = new Indexer(task)
  const courier = new Courier(task.port)
  const result: ShareResult = { records: 0, docs: 0, invalid: 0, problems: [] }
  const onInvalid = (problem: string, offset: number): void => {
    if (++result.invalid <= LISTED_PROBLEMS) result.problems.push({ problem, offset })
  }
  const { dealing } = task
  /** Needed only for documents without an id, which are dealt by their place in the whole input. */
  let recordsBefore: number | undefined
  const onRecord: OnRecord = (document, json, offset) => {
    let id: string | undefined
    try {
      id = documentId(document, json, task.layout.id)
    } catch (error) {
      if (!(error instanceof HalfwordError)) throw error
      return onInvalid(error.message, offset)
    }
    const place = ++result.records
    if (!dealing) return indexer.add(document, json, id)
    if (id === undefined) recordsBefore ??= countRecords(task.sources, task.stretch.from)
    if (isHeldBy(dealing.shard, id ?? generatedId(dealing.version, (recordsBefore as number) + place)))
      indexer.add(document, json, id, place)
  }
  try {
    for (const { from, to, isLast } of stepsOf(task.stretch)) {
      if (courier.stopped) break
      input.read(from, to, onRecord, onInvalid)
      if (result.invalid > 0 && !task.skipInvalid) break
      const read = to - task.stretch.from
      indexer.inputBytes = read
      result.docs = indexer.docs
      const segment = indexer.takeSegment(isLast)
      if (segment) await courier.send({ read, segment })
      if (isLast) await courier.send({ read, result })
      for (const group of indexer.flush(isLast)) await courier.send({ read, group })
    }
    await courier.waitUntil(0)
    return result
  } finally {
    indexer.destroy()
    input.close()
    task.port.close()
  }
}
