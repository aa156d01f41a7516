import { MB } from '../build/tuning.js'
import { sum } from '../codec/arrays.js'
import { extentBytes } from '../store/data-file.js'
import { KeptDocuments } from '../store/kept.js'
import type { Environment } from './environment.js'
import type { IndexFiles } from './files.js'
import { jobBytes, rewriteBlocks, rewriteSegments, takeBatch } from './rewrite.js'
import { hasSparseFile, shrinkFiles } from './shrink.js'
import type { IndexState } from './state.js'
import { planBlocks, planSegments } from './upkeep-plan.js'

/** Space that a round frees can be reused only after its commit, so rounds are kept small. */
const ROUND_BYTES = 2 * MB

/** Deaths that are only in the log are not acted on: replaying it must find their documents. */
export function keptDocuments(state: IndexState): KeptDocuments {
  return new KeptDocuments(state.revisions, Math.min(state.oldestVersion, state.store.manifest.version))
}

/** One commit's worth of merging, purging and splitting. Resolves to whether there was any to do. */
export async function upkeepRound(environment: Environment, state: IndexState, files: IndexFiles): Promise<boolean> {
  const { store, reader, revisions } = state
  const kept = keptDocuments(state)
  const planned = planBlocks(store.manifest.blocks, kept, reader.scans, environment.tuning)
  const groups = planSegments(store.manifest.segments, kept, environment.tuning)
  if (planned.length === 0 && groups.length === 0) return false

  const draft = await files.beginDraft(store)
  draft.manifest.historyStart = Math.max(draft.manifest.historyStart, kept.horizon)
  const copies = new Map(draft.manifest.blocks.map((block) => [block.id, block]))
  const jobs = takeBatch(planned, ROUND_BYTES, jobBytes).map((job) => ({
    ...job,
    block: copies.get(job.block.id) ?? job.block,
  }))
  // One worker: the other cores are for queries.
  await rewriteBlocks(environment, draft, jobs, kept, { workers: 1 })
  for (const group of takeBatch(groups, ROUND_BYTES, (segments) => sum(segments, ({ pages }) => extentBytes(pages)))) {
    await rewriteSegments(environment, draft, group, kept, revisions)
  }
  files.giveUpBefore(kept.horizon)
  state.advance(await files.commit(draft))
  for (const { block } of jobs) reader.scans.fill(0, block.id, block.id + 1)
  return true
}

/** One commit's worth of moving extents towards the start of their files. Resolves to whether there was any to do. */
export async function shrinkRound(state: IndexState, files: IndexFiles): Promise<boolean> {
  if (!hasSparseFile(state.store.manifest)) return false
  const draft = await files.beginDraft(state.store)
  if (!(await shrinkFiles(draft, 2 * ROUND_BYTES))) return false
  state.advance(await files.commit(draft))
  return true
}
