import { bitOf, CELL_BYTES } from '../sets'
import { countHits, createHits, Hits, slotOf } from './hits'
import { scoreAll } from './score'
import { isBetter, START } from './trail'

/** For two sets of one and the same document: whether it matches better in the first. */
export function outranks(hits: Hits, other: Hits): bool {
  const trail = hits.scores.exists ? hits.trails[0] : START
  const otherTrail = other.scores.exists ? other.trails[0] : START
  return isBetter(hits.scores.exists ? hits.scores[0] : 0, trail, other.scores.exists ? other.scores[0] : 0, otherTrail)
}

function mergeScores(into: Hits, part: Hits): void {
  const docs = part.docs()
  const ranks = into.ranks()
  for (let from = 0; from < part.count; from++) {
    if (bitOf(into.bits, docs[from]) === 0) continue
    const slot = slotOf(into.bits, ranks, docs[from])
    const score = part.scores.exists ? part.scores[from] : 0
    const trail = part.scores.exists ? part.trails[from] : START
    if (into.trails[slot] !== 0 && !isBetter(score, trail, into.scores[slot], into.trails[slot])) continue
    into.scores[slot] = score
    into.trails[slot] = trail
  }
}

/** The hits of either, each with its better score; or, to `subtract`, those of `a` that `b` lacks. */
export function combineHits(a: Hits, b: Hits, subtract: bool): Hits {
  scoreAll(a)
  if (!subtract) scoreAll(b)
  const combined = createHits(a.cellCount)
  for (let at = 0; at < a.cellCount * CELL_BYTES; at += CELL_BYTES) {
    const first = v128.load(a.bits.address(at))
    const second = v128.load(b.bits.address(at))
    v128.store(combined.bits.address(at), subtract ? v128.andnot(first, second) : v128.or(first, second))
  }
  countHits(combined)
  if (!a.scores.exists && (subtract || !b.scores.exists)) return combined
  combined.giveScores()
  // No trail is zero, so zero marks a slot that has none yet.
  combined.trails.fill(0, 0, combined.count)
  mergeScores(combined, a)
  if (!subtract) mergeScores(combined, b)
  return combined
}
