import { Block } from '../block/block'
import { allocate, Bytes, Floats, free, Ints, Span } from '../memory'
import { CELL_BYTES, CELL_SHIFT, countCell } from '../sets'
import { LEADS, PLACED, POSITION } from './trail'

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
  /** Hits of one frequent word are not scored ahead: few ever need it. These say how; see score.ts. */
  word: Block | null
  wordKind: i32
  wordWorth: f64
  /** Turns the ceiling of a posting into one of its hit. */
  wordScale: f64
  /** These are worked out on first need. */
  listed: Ints
  ranked: Ints
  peaks: Span<f32>
  /** Those of a frequent word are borrowed from its block. */
  levels: Bytes
  levelBase: i32
  levelScale: f64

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

  get isScored(): bool {
    return this.scores.exists || this.word !== null
  }

  /**
   * The bits of a float above a hit's score, whatever the rounding. Floats above zero sort as their bits do,
   * and integers have the quicker maximum. A hit that leads its field with several words, or with none yet,
   * gets infinity: ceilings do not allow for that.
   */
  peakBitsOf(slot: i32): i32 {
    const trail = this.trails[slot]
    const isUnbounded = (trail & LEADS) !== 0 && (trail & (PLACED | POSITION)) !== PLACED
    return reinterpret<i32>(isUnbounded ? f32.MAX_VALUE : (this.scores[slot] as f32)) + 1
  }

  /** For each cell, no less than the score of any hit in it. */
  cellPeaks(): Span<f32> {
    if (this.peaks.exists) return this.peaks
    const peaks = allocate<f32>(this.cellCount).fill(0, 0, this.cellCount)
    const docs = this.docs()
    const asBits = changetype<Ints>(peaks)
    for (let slot = 0; slot < this.count; slot++) {
      const cell = docs[slot] >>> CELL_SHIFT
      asBits[cell] = max(asBits[cell], this.peakBitsOf(slot))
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
  if (!hits.word) free(hits.levels)
  free(hits)
}

/** With all that may yet be worked out. */
export function hitsBytes(hits: Hits): f64 {
  const levels = hits.isScored && !hits.word ? (min(hits.cellCount, hits.count >> 2) as f64) * 128 : 0
  const places = hits.placeStarts.exists ? (hits.placeStarts[hits.count] as f64) * 8 + (hits.count as f64) * 4 : 0
  return (hits.cellCount as f64) * 28 + (hits.count as f64) * (hits.isScored ? 16 : 4) + levels + places
}

export function docsOfHits(hits: Hits): Ints {
  return hits.docs()
}
