import { MB } from '../build/tuning.js'
import type { Environment } from './environment.js'
import type { IndexFiles } from './files.js'
import type { IndexState } from './state.js'
import type { Tail } from './tail.js'
import { Pace } from './turns.js'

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

/** Appends the frozen writes in place. It reads no old postings, and writes may go on meanwhile. */
export async function flush(
  { pool, tuning }: Environment,
  state: IndexState,
  files: IndexFiles,
  frozen: Frozen,
): Promise<void> {
  const { store, revisions } = state
  const base = store.manifest.docs
  const lines = new Uint8Array(frozen.tails.reduce((bytes, tail) => bytes + tail.lines.length, 0))
  frozen.tails.reduce((at, tail) => {
    lines.set(tail.lines, at)
    return at + tail.lines.length
  }, 0)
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
