/**
 * Where hits are dense, the best of a cell says little of the others. Each document then gets a level: a byte
 * that bounds its score to 2%, so that the few which could still win are found 16 at a time.
 */
import { Block } from '../block/block'
import { allocate, resize } from '../memory'
import { CELL_SHIFT } from '../sets'
import { Hits } from './hits'
import { ceilingEpoch, earlierCeiling } from './score'

const DENSE_HITS_A_CELL = 4
/** A level is the top of a float's bits: its exponent and five more. */
const LEVEL_SHIFT = 18
const UNBOUNDED = 255

function bitsOf(value: f64): i32 {
  return reinterpret<i32>(value as f32)
}

/** Zero is left for documents that are no hits. */
function levelOf(bits: i32, base: i32): u8 {
  return min(UNBOUNDED, max(1, (bits >> LEVEL_SHIFT) + 1 - base)) as u8
}

/** Any base is right. The levels should span the usual scores, and that of the middle hit is likely one. */
function baseAround(score: f64): i32 {
  return max(0, (bitsOf(score) >> LEVEL_SHIFT) - UNBOUNDED / 2)
}

/** A word's levels leave out its rarity, so they outlast writes and need only take in the new postings. */
function updateLevels(word: Block, cellCount: i32): void {
  const docs = word.docs
  const terms = word.terms
  const details = word.details
  const fields = word.vocabulary.fields
  if (word.levelEpoch !== ceilingEpoch) {
    word.levelEpoch = ceilingEpoch
    word.levelled = 0
    word.levelBase = baseAround(earlierCeiling(fields[terms[word.count >> 1]], details[word.count >> 1]))
    word.levels.fill(0, 0, word.levelCells << CELL_SHIFT)
  }
  if (cellCount > word.levelCells) {
    const cells = cellCount + (cellCount >> 4)
    word.levels = resize<u8>(word.levels, cells << CELL_SHIFT).fill(
      0,
      word.levelCells << CELL_SHIFT,
      cells << CELL_SHIFT,
    )
    word.levelCells = cells
  }
  const levels = word.levels
  for (let at = word.levelled, count = word.count, base = word.levelBase; at < count; at++)
    levels[docs[at]] = max(levelOf(bitsOf(earlierCeiling(fields[terms[at]], details[at])), base), levels[docs[at]])
  word.levelled = word.count
}

function giveLevels(hits: Hits): void {
  const docs = hits.docs()
  const base = baseAround(hits.scores[hits.count >> 1])
  const levels = allocate<u8>(hits.cellCount << CELL_SHIFT).fill(0, 0, hits.cellCount << CELL_SHIFT)
  for (let slot = 0; slot < hits.count; slot++) levels[docs[slot]] = levelOf(hits.peakBitsOf(slot), base)
  hits.levels = levels
  hits.levelBase = base
  hits.levelScale = 1
}

/** Makes the levels ready, if the hits are dense enough to be worth it. Due before each use of them. */
export function hasLevels(hits: Hits): bool {
  if (hits.count < DENSE_HITS_A_CELL * hits.cellCount) return false
  const word = hits.word
  if (word) {
    updateLevels(word, hits.cellCount)
    hits.levels = word.levels
    hits.levelBase = word.levelBase
    hits.levelScale = hits.wordScale
  } else if (!hits.levels.exists) giveLevels(hits)
  return true
}

/** No less than the score of this hit. */
export function levelCeiling(hits: Hits, doc: i32): f64 {
  const level = hits.levels[doc] as i32
  return level === UNBOUNDED
    ? f64.POSITIVE_INFINITY
    : hits.levelScale * (reinterpret<f32>((level + hits.levelBase) << LEVEL_SHIFT) as f64)
}

/** A bit for each of the 64 documents from `first` on whose score may be `score` or more. */
export function mayReach(hits: Hits, first: i32, score: f64): u64 {
  const least = i8x16.splat((score > 0 ? levelOf(bitsOf(score / hits.levelScale) - 1, hits.levelBase) : 1) as i8)
  let found: u64 = 0
  for (let part = 0; part < 64; part += 16) {
    found |= (i8x16.bitmask(i8x16.ge_u(v128.load(hits.levels.address(first + part)), least)) as u64) << (part as u64)
  }
  return found
}
