import { kernels } from '../kernels/kernels.js'
import type { Hits } from './hits.js'

export interface Ranked {
  doc: number
  score: number
}

/** Starts the kernels' list of the best `size` documents. Ties go to the document written first. */
export function beginRanking(size: number, excluded: readonly Ranked[] = []): void {
  kernels.beginTop(size, Number.NEGATIVE_INFINITY)
  for (const { doc } of excluded) kernels.exclude(doc)
}

/** That list, best first, without its first `skipped`. */
export function takeRanking(skipped = 0): Ranked[] {
  const ranked: Ranked[] = []
  for (let rank = skipped, count = kernels.sortTop(); rank < count; rank++)
    ranked.push({ doc: kernels.topItem(rank), score: kernels.topMerit(rank) })
  return ranked
}

export function rankByScore(hits: Hits, limit: number, offset = 0): Ranked[] {
  if (limit === 0 || offset >= hits.count) return []
  beginRanking(Math.min(offset + limit, hits.count))
  kernels.offerHits(hits.address)
  return takeRanking(offset)
}
