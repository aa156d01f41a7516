import { MB } from '../build/tuning.js'
import { sum } from '../codec/arrays.js'
import type { Environment } from './environment.js'
import type { IndexFiles } from './files.js'
import type { IndexState } from './state.js'
import type { Tail } from './tail.js'
import { Pace } from './turns.js'

const COPY_BYTES = 64 * 1024

/** The writes that a flush moves from the log into the files. */
export interface Frozen {
  tails: Tail[]
  version: number
  docs: number
  bytes: number
  /** The log that takes the later writes. */
  log: number
}

/** No write may be under way. */
export async function freeze(state: IndexState, files: IndexFiles): Promise<Frozen> {
  const log = await files.rotateLog()
  return {
    log,
    tails: state.freeze(),
    version: state.version,
    docs: state.revisions.count,
    bytes: state.unflushedBytes,
  }
}

/** A copy that a worker can take over. */
async function linesOf(tails: Tail[]): Promise<Uint8Array<ArrayBuffer>> {
  const all = new Uint8Array(sum(tails, ({ lines }) => lines.length))
  const pace = new Pace()
  let filled = 0
  for (const { lines } of tails) {
    for (let at = 0; at < lines.length; at += COPY_BYTES) {
      all.set(lines.subarray(at, at + COPY_BYTES), filled + at)
      if (pace.due) await pace.rest()
    }
    filled += lines.length
  }
  return all
}

/** Appends the frozen writes in place. It reads no old postings, and writes may go on meanwhile. */
export async function flush(
  { pool, tuning }: Environment,
  state: IndexState,
  files: IndexFiles,
  frozen: Frozen,
): Promise<void> {
  const { store, revisions } = state
  const base = store.manifest.docs
  const lines = await linesOf(frozen.tails)
  const lows = store.manifest.blocks.map(({ low }) => low)
  const task = { lines, lows, tuning, layout: state.searcher.layout, memoryBytes: 4 * lines.length + MB }
  const { runs, segments } =
    lines.length > 0 ? await pool.run('indexTail', task, [lines.buffer]) : { runs: [], segments: [] }

  const draft = await files.beginDraft(store)
  const { manifest } = draft
  draft.advanceTo(frozen.version)
  manifest.docs = frozen.docs
  manifest.log = frozen.log
  const pace = new Pace()
  for (const run of runs) {
    await draft.appendRun(manifest.blocks[run.block], run, base)
    if (pace.due) await pace.rest()
  }
  await draft.recordDeaths(revisions, store.manifest.version)
  let first = base
  for (const { pages, rows } of segments) {
    manifest.segments.push(await draft.describeSegment(await draft.writePages(pages), first, revisions))
    first += rows.count
    await pace.rest()
  }
  await files.commit(draft)

  // Taking the postings from the tails, while they last, is cheaper than from the new runs.
  for (const { block } of runs) {
    state.reader.refresh(block)
    if (pace.due) await pace.rest()
  }
  state.advance(manifest, frozen.tails.length)
  state.unflushedBytes -= frozen.bytes
}
