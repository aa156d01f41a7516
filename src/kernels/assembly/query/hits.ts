import { allocate, Bytes, Floats, free, Ints, Span } from '../memory'
import { bitOf, CELL_BYTES, CELL_SHIFT, countCell } from '../sets'
import { isBetter, LEADS, START } from './trail'

/** The documents that match so far. A hit's slot is its place among them. TypeScript reads the first three fields. */
@unmanaged
export class Hits {
  count: i32
  cellCount: i32
  bits: Bytes
  /** By slot. Both are missing until a word has matched. */
  scores: Floats
  trails: Ints
  /** Where each hit's last word occurs, if a link follows: `places[placeStarts[slot]..placeStarts[slot + 1]]`, ascending. */
  placeStarts: Ints
  places: Span<i64>
  /** These are worked out on first need. */
  listed: Ints
  ranked: Ints
  peaks: Span<f32>

  docs(): Ints {
    if (this.listed.exists) return this.listed
    const docs = allocate<i32>(this.count)
    for (let at = 0, slot = 0; slot < this.count; at++) {
      for (let word = load<u64>(this.bits.address(at << 3)); word !== 0; word &= word - 1)
        docs[slot++] = (at << 6) + (ctz(word) as i32)
    }
    this.listed = docs
    return docs
  }

  /** For each 64 documents, the hits before them. */
  ranks(): Ints {
    if (this.ranked.exists) return this.ranked
    const ranks = allocate<i32>(2 * this.cellCount)
    for (let at = 0, before = 0; at < 2 * this.cellCount; at++) {
      ranks[at] = before
      before += popcnt(load<u64>(this.bits.address(at << 3))) as i32
    }
    this.ranked = ranks
    return ranks
  }

  /** For each cell, no less than the score of any hit in it. Infinite where one may yet get a leading bonus. */
  cellPeaks(): Span<f32> {
    if (this.peaks.exists) return this.peaks
    const peaks = allocate<f32>(this.cellCount).fill(0, 0, this.cellCount)
    const docs = this.docs()
    const scores = this.scores
    const trails = this.trails
    // Floats above zero sort as their bits do, and one more than the bits is above any rounding.
    const asBits = changetype<Ints>(peaks)
    for (let slot = 0; slot < this.count; slot++) {
      const cell = docs[slot] >>> CELL_SHIFT
      const peak = select(
        reinterpret<i32>(f32.POSITIVE_INFINITY),
        reinterpret<i32>(scores[slot] as f32) + 1,
        trails[slot] & LEADS,
      )
      asBits[cell] = max(asBits[cell], peak)
    }
    this.peaks = peaks
    return peaks
  }

  giveScores(): void {
    this.scores = allocate<f64>(this.count)
    this.trails = allocate<i32>(this.count)
  }
}

export function slotOf(bits: Bytes, ranks: Ints, doc: i32): i32 {
  const word = load<u64>(bits.address((doc >>> 6) << 3))
  return ranks[doc >>> 6] + (popcnt(word & ~(u64.MAX_VALUE << (doc as u64))) as i32)
}

/** Empty, for the caller to set bits in and then to count. */
export function createHits(cellCount: i32): Hits {
  const size = offsetof<Hits>() as i32
  const hits = changetype<Hits>(allocate<u8>(size).fill(0, 0, size))
  hits.cellCount = cellCount
  hits.bits = allocate<u8>(cellCount * CELL_BYTES).fill(0, 0, cellCount * CELL_BYTES)
  return hits
}

export function countHits(hits: Hits): void {
  let count = 0
  for (let cell = 0; cell < hits.cellCount; cell++) count += countCell(v128.load(hits.bits.address(cell * CELL_BYTES)))
  hits.count = count
}

export function destroyHits(hits: Hits): void {
  free(hits.bits)
  free(hits.scores)
  free(hits.trails)
  free(hits.placeStarts)
  free(hits.places)
  free(hits.listed)
  free(hits.ranked)
  free(hits.peaks)
  free(hits)
}

/** With all that may yet be worked out. */
export function hitsBytes(hits: Hits): f64 {
  const places = hits.placeStarts.exists ? (hits.placeStarts[hits.count] as f64) * 8 + (hits.count as f64) * 4 : 0
  return (hits.cellCount as f64) * 28 + (hits.count as f64) * (hits.scores.exists ? 16 : 4) + places
}

export function docsOfHits(hits: Hits): Ints {
  return hits.docs()
}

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
