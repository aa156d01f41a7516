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

/** Those of the last list's `excluded` that would have been in it, and maybe some more, with their scores there. */
export function passedOver(excluded: readonly Ranked[]): Ranked[] {
  const found: Ranked[] = []
  for (let at = 0; at < excluded.length; at++) {
    const score = kernels.meritOfExcluded(at)
    if (score > 0) found.push({ doc: excluded[at].doc, score })
  }
  return found
}

export function rankByScore(hits: Hits, limit: number, offset = 0): Ranked[] {
  if (limit === 0 || offset >= hits.count) return []
  beginRanking(Math.min(offset + limit, hits.count))
  kernels.offerHits(hits.address)
  return takeRanking(offset)
}
