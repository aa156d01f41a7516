/** The ranking formula. docs/ranking.md explains it. */
import { frequencyOf, lengthCodeOf, MAX_POSITION, positionOf } from '../block/block'
import { allocate, Floats, Growing, Ints, none } from '../memory'
import { Hits, slotOf } from './hits'
import { matchCount, matches } from './match'
import { block, KIND_EDITS_SHIFT, kinds, WHOLE_WORD } from './selection'
import { EDITS_SHIFT, editsOf, FIELD_SHIFT, FILLS, LEADS, MAX_EDITS, PLACED, POSITION, START, WHOLE } from './trail'

const K1 = 1.2
const B = 0.5
/** What a word is worth when only its beginning was typed. */
export const COMPLETION = 0.35
/** Bonuses, as shares of a word's score: for continuing the start of a field, and for following the last word. */
export const LEADING = 1.0
export const NEAR = 0.5
/** Multiplies the score of a document with a field that equals the query. */
export const EQUAL = 8.0

const FIELDS = 256
const weights = allocate<f64>(FIELDS)
/** BM25's length term, by field and coded length. */
const norms = allocate<f64>(FIELDS * 256)
/** The same, for averages no lower than the true ones. Gains worked out with these are never too low. */
const ceilingNorms = allocate<f64>(FIELDS * 256)
/** Changes whenever those or the weights do. */
export let ceilingEpoch = 0
/** By how much the boost lifts each document, and the most in each cell. Missing without a boost. */
let lifts: Floats = none<f64>()
export let cellLifts: Floats = none<f64>()
/** By whether the word is whole. */
const factors = allocate<f64>(2)
factors[0] = COMPLETION
factors[1] = 1

export function useScorer(epoch: i32, byDoc: Floats, byCell: Floats): void {
  ceilingEpoch = epoch
  lifts = byDoc
  cellLifts = byCell
}

/** `lengths` are what the codes stand for. */
export function useField(field: i32, weight: f64, average: f64, ceilingAverage: f64, lengths: Floats): void {
  weights[field] = weight
  for (let code = 0; code < 256; code++) {
    norms[field * 256 + code] = K1 * (1 - B + (B * lengths[code]) / average)
    ceilingNorms[field * 256 + code] = K1 * (1 - B + (B * lengths[code]) / ceilingAverage)
  }
}

function impact(table: Floats, field: i32, details: i32): f64 {
  const frequency = frequencyOf(details) as f64
  return weights[field] * ((frequency * (K1 + 1)) / (frequency + table[(field << 8) + lengthCodeOf(details)]))
}

export function ceilingImpact(field: i32, details: i32): f64 {
  return impact(ceilingNorms, field, details)
}

const gainSpace = new Growing<f64>()
const earlierSpace = new Growing<f64>()
const trailSpace = new Growing<i32>()
/** For each match: what it would add to its hit before rarity, the hit's score so far, and its trail after. */
export let gains: Floats = none<f64>()
export let earlier: Floats = none<f64>()
export let trails: Ints = none<i32>()

// Flags are worked with as ones and zeros here, since branches on them would be mispredicted.

function flagsOf(leads: i32, whole: i32, details: i32, position: i32): i32 {
  return (
    PLACED | (leads * LEADS) | (whole * WHOLE) | ((leads & whole & i32(lengthCodeOf(details) === position + 1)) * FILLS)
  )
}

function weighFirst(postings: Ints, count: i32): void {
  const terms = block.terms
  const allDetails = block.details
  const fields = block.vocabulary.fields
  for (let at = 0; at < count; at++) {
    const term = terms[postings[at]]
    const details = allDetails[postings[at]]
    const field = fields[term] as i32
    const kind = kinds[term] as i32
    const whole = (kind & WHOLE_WORD) >>> 1
    const position = positionOf(details)
    const leads = i32(position === 0)
    gains[at] = impact(norms, field, details) * factors[whole] * (1 + LEADING * (leads as f64))
    trails[at] =
      position |
      (field << FIELD_SHIFT) |
      flagsOf(leads, whole, details, position) |
      ((kind >>> KIND_EDITS_SHIFT) << EDITS_SHIFT)
  }
  earlier.fill(0, 0, count)
}

function weighLater(postings: Ints, count: i32, before: Hits): void {
  const docs = block.docs
  const terms = block.terms
  const allDetails = block.details
  const fields = block.vocabulary.fields
  const ranks = before.ranks()
  for (let at = 0; at < count; at++) {
    const term = terms[postings[at]]
    const details = allDetails[postings[at]]
    const field = fields[term] as i32
    const kind = kinds[term] as i32
    const whole = (kind & WHOLE_WORD) >>> 1
    const slot = slotOf(before.bits, ranks, docs[postings[at]])
    const trail = before.trails[slot]
    const last = trail & POSITION
    let position = positionOf(details)
    const together =
      i32((trail & (PLACED | (255 << FIELD_SHIFT))) === (PLACED | (field << FIELD_SHIFT))) &
      i32(position < MAX_POSITION)
    let leads = 0
    if ((trail & LEADS) !== 0) {
      // Only first occurrences are at hand: a word the query repeats is taken to be where the query has it.
      if (together && position <= last && frequencyOf(details) > 1) position = min(last + 1, MAX_POSITION)
      leads = (trail & PLACED) === 0 ? i32(position === 0) : together & i32(position === last + 1)
    }
    // A word before the last counts as one further away than a word after it.
    const behind = (position - last - 1) >> 31
    const distance = ((position - last) ^ behind) - 2 * behind
    const bonus =
      1 + (NEAR * ((together & i32(position !== last)) as f64)) / (distance as f64) + LEADING * (leads as f64)
    const edits = min(MAX_EDITS, editsOf(trail) + (kind >>> KIND_EDITS_SHIFT))
    gains[at] = impact(norms, field, details) * factors[whole] * bonus
    earlier[at] = before.scores[slot]
    trails[at] =
      position |
      (field << FIELD_SHIFT) |
      flagsOf(leads, whole & i32((trail & WHOLE) !== 0), details, position) |
      (edits << EDITS_SHIFT)
  }
}

/** Weighs `count` of the matches from `start` on, as continuations of `before`. */
export function weigh(before: Hits, start: i32, count: i32): void {
  gains = gainSpace.room(count)
  earlier = earlierSpace.room(count)
  trails = trailSpace.room(count)
  if (before.scores.exists) weighLater(matches.from(start), count, before)
  else weighFirst(matches.from(start), count)
}

const BATCH = 1024

/** Weighs the next matches, few enough to stay in the nearest cache, and all of any document. Returns their end. */
export function weighBatch(before: Hits, start: i32): i32 {
  let end = min(matchCount, start + BATCH)
  while (end < matchCount && block.docs[matches[end]] === block.docs[matches[end - 1]]) end++
  weigh(before, start, end - start)
  return end
}

/** A hit's score. Exact hits score 1 or more, and each typo puts a hit in the next half below. */
export function finish(doc: i32, sum: f64, trail: i32): f64 {
  const text = 1 + ((trail & FILLS) !== 0 ? sum * EQUAL : sum)
  const score = lifts.exists ? text * lifts[doc] : text
  return editsOf(trail) === 0 ? score : (2 - 1 / score) / ((1 << editsOf(trail)) as f64)
}

export function scoreOfHit(hits: Hits, slot: i32, doc: i32): f64 {
  return hits.scores.exists ? finish(doc, hits.scores[slot], hits.trails[slot]) : finish(doc, 0, START)
}
