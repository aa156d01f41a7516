/**
 * Where hits are dense, the best of a cell says little of the others. Each document then gets a level: a byte
 * that bounds its score to 2%, so that the few which could still win are found 16 at a time.
 */
import { allocate } from '../memory'
import { CELL_SHIFT } from '../sets'
import { Hits } from './hits'
import { earlierCeiling, laterCeiling } from './score'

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

function typicalScore(hits: Hits): f64 {
  const word = hits.word
  if (!word) return hits.scores[hits.count >> 1]
  return (
    hits.wordScale * laterCeiling(word.vocabulary.fields[word.terms[word.count >> 1]], word.details[word.count >> 1])
  )
}

/** Works out the levels, if the hits are dense enough to be worth it. */
export function hasLevels(hits: Hits): bool {
  if (hits.levels.exists || hits.count < DENSE_HITS_A_CELL * hits.cellCount) return hits.levels.exists
  // Any base is right. The levels should span the usual scores, and the middle hit's is likely one.
  const base = max(0, (bitsOf(typicalScore(hits)) >> LEVEL_SHIFT) - UNBOUNDED / 2)
  const levels = allocate<u8>(hits.cellCount << CELL_SHIFT).fill(0, 0, hits.cellCount << CELL_SHIFT)
  const word = hits.word
  if (word) {
    const docs = word.docs
    const terms = word.terms
    const details = word.details
    const fields = word.vocabulary.fields
    const scale = hits.wordScale
    for (let at = 0, count = word.count; at < count; at++) {
      const level = levelOf(bitsOf(scale * earlierCeiling(fields[terms[at]], details[at])), base)
      levels[docs[at]] = max(level, levels[docs[at]])
    }
  } else {
    const docs = hits.docs()
    for (let slot = 0; slot < hits.count; slot++) levels[docs[slot]] = levelOf(hits.peakBitsOf(slot), base)
  }
  hits.levels = levels
  hits.levelBase = base
  return true
}

/** No less than the score of this hit. */
export function levelCeiling(hits: Hits, doc: i32): f64 {
  const level = hits.levels[doc] as i32
  return level === UNBOUNDED
    ? f64.POSITIVE_INFINITY
    : (reinterpret<f32>((level + hits.levelBase) << LEVEL_SHIFT) as f64)
}

/** A bit for each of the 64 documents from `first` on whose score may be `score` or more. */
export function mayReach(hits: Hits, first: i32, score: f64): u64 {
  const least = i8x16.splat((score > 0 ? levelOf(bitsOf(score) - 1, hits.levelBase) : 1) as i8)
  let found: u64 = 0
  for (let part = 0; part < 64; part += 16) {
    found |= (i8x16.bitmask(i8x16.ge_u(v128.load(hits.levels.address(first + part)), least)) as u64) << (part as u64)
  }
  return found
}
