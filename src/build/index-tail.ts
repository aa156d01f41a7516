import { splitLines } from '../codec/pages.js'
import type { BlockRun } from './accumulator.js'
import { type BuiltSegment, Indexer, type IndexerOptions } from './indexer.js'

export interface TailTask extends IndexerOptions {
  /** Lines of JSON, each ended by a newline. */
  lines: Uint8Array
}

/** A live flush: the same runs and segments that a load would make of these documents. */
export function indexTail(task: TailTask): { runs: BlockRun[]; segments: BuiltSegment[] } {
  const indexer = new Indexer(task)
  try {
    for (const json of splitLines(task.lines)) indexer.add(JSON.parse(json), json, undefined)
    return { segments: indexer.takeSegments(true), runs: [...indexer.flush(true)].flatMap((group) => group.runs) }
  } finally {
    indexer.destroy()
  }
}
