import { partitionPoint } from '../codec/arrays.js'
import { kernels } from '../kernels/kernels.js'
import type { Hits } from './hits.js'

export interface Ranked {
  doc: number
  score: number
}

/** Starts the kernels' list of the best `size` documents above `floor`. Ties go to the document written first. */
export function beginRanking(size: number, excluded: readonly Ranked[] = [], floor = Number.NEGATIVE_INFINITY): void {
  kernels.beginTop(size, floor)
  for (const { doc } of excluded) kernels.exclude(doc)
}

/** That list, best first, without its first `skipped`. */
export function takeRanking(skipped = 0): Ranked[] {
  const ranked: Ranked[] = []
  for (let rank = skipped, count = kernels.sortTop(); rank < count; rank++)
    ranked.push({ doc: kernels.topItem(rank), score: kernels.topMerit(rank) })
  return ranked
}

const byScore = (a: Ranked, b: Ranked): number => b.score - a.score || a.doc - b.doc

/** The last list, with those of its excluded documents that would have been in it. `isCut` says that it was full. */
export function withPassedOver(ranked: Ranked[], isCut: boolean): Ranked[] {
  let all = ranked
  for (let at = 0, count = kernels.passedCount(); at < count; at++) {
    const passed = { doc: kernels.passedItem(at), score: kernels.passedMerit(at) }
    if (isCut && byScore(passed, ranked[ranked.length - 1]) > 0) continue
    const place = partitionPoint(all.length, (rank) => byScore(all[rank], passed) < 0)
    all = all.toSpliced(place, 0, passed)
  }
  return all
}

export function rankByScore(hits: Hits, limit: number, offset = 0): Ranked[] {
  if (limit === 0 || offset >= hits.count) return []
  beginRanking(Math.min(offset + limit, hits.count))
  kernels.offerHits(hits.address)
  return takeRanking(offset)
}
