import type { z } from 'zod'
import type { changesSchema } from '../schema/queries.js'
import type { ChangesResult } from '../schema/results.js'
import type { Revisions } from '../store/revisions.js'
import type { IndexState } from './state.js'

type Change = ChangesResult['changes'][number]

/** What one write did. In `written`, an update is marked as `~doc`. */
interface WriteSummary {
  version: number
  written: number[]
  deleted: number[]
}

/** Paging through a large write asks for the same one again and again. */
const lastSummary = new WeakMap<Revisions, WriteSummary>()

function summarise(revisions: Revisions, version: number): WriteSummary {
  const known = lastSummary.get(revisions)
  if (known?.version === version) return known
  const { ids, deaths } = revisions
  const first = revisions.firstBornAfter(version - 1)
  const died = revisions.diedBetween(version - 1, version).filter((doc) => doc < first)
  const gone = new Map(died.sort((a, b) => a - b).map((doc) => [ids.idOf(doc), doc]))
  const written: number[] = []
  for (let doc = first, end = revisions.firstBornAfter(version); doc < end; doc++) {
    if (deaths[doc] > version) written.push(gone.size > 0 && gone.delete(ids.idOf(doc)) ? ~doc : doc)
  }
  const summary = { version, written, deleted: [...gone.values()] }
  lastSummary.set(revisions, summary)
  return summary
}

function changeAt({ version, written, deleted }: WriteSummary, at: number, { ids }: Revisions): Change {
  if (at >= written.length) return { version, type: 'delete', id: ids.idOf(deleted[at - written.length]) }
  return written[at] < 0
    ? { version, type: 'update', id: ids.idOf(~written[at]) }
    : { version, type: 'add', id: ids.idOf(written[at]) }
}

/** The changes after a version, in order. */
export function changesSince(state: IndexState, { since, skip, limit }: z.output<typeof changesSchema>): ChangesResult {
  const { revisions } = state
  const result: ChangesResult = { version: state.version, changes: [] }
  for (let version = state.checkVersion(since) + 1; version <= state.version; version++) {
    const summary = summarise(revisions, version)
    for (let at = version === since + 1 ? skip : 0; at < summary.written.length + summary.deleted.length; at++) {
      if (result.changes.length === limit) return { ...result, next: { since: version - 1, skip: at } }
      result.changes.push(changeAt(summary, at, revisions))
    }
  }
  return result
}
