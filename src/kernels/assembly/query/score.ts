/** The ranking formula. docs/ranking.md explains it. */
import { Block, firstPostingOf, frequencyOf, lengthCodeOf, MAX_POSITION, positionOf } from '../block/block'
import { allocate, Floats, Growing, Ints, none } from '../memory'
import { Hits, slotOf } from './hits'
import { matchCount, matches } from './match'
import { block, KIND_EDITS_SHIFT, kinds, WHOLE_WORD } from './selection'
import {
  EDITS_SHIFT,
  editsOf,
  FIELD_SHIFT,
  FILLS,
  isBetter,
  LEADS,
  MAX_EDITS,
  PLACED,
  POSITION,
  START,
  WHOLE,
} from './trail'

const K1 = 1.2
const B = 0.5
/** What a word is worth when only its beginning was typed. */
const COMPLETION = 0.35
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
/** Such a gain is `frequency / (frequency * a + b)`. These are the pairs `a, b`, by field and coded length. */
export const gainDivisors = allocate<f32>(FIELDS * 512)
/** The averages that the tables were last worked out for. */
const averages = allocate<f64>(2 * FIELDS).fill(0, 0, 2 * FIELDS)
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
  const keepsCeilings = weights[field] === weight && averages[2 * field + 1] === ceilingAverage
  if (keepsCeilings && averages[2 * field] === average) return
  weights[field] = weight
  averages[2 * field] = average
  averages[2 * field + 1] = ceilingAverage
  for (let code = 0; code < 256; code++) norms[field * 256 + code] = K1 * (1 - B + (B * lengths[code]) / average)
  for (let code = 0; code < 256 && !keepsCeilings; code++) {
    const at = field * 256 + code
    ceilingNorms[at] = K1 * (1 - B + (B * lengths[code]) / ceilingAverage)
    gainDivisors[2 * at] = (1 / (weight * (K1 + 1))) as f32
    gainDivisors[2 * at + 1] = (ceilingNorms[at] / (weight * (K1 + 1))) as f32
  }
}

function impact(table: Floats, field: i32, details: i32): f64 {
  const frequency = frequencyOf(details) as f64
  return weights[field] * ((frequency * (K1 + 1)) / (frequency + table[(field << 8) + lengthCodeOf(details)]))
}

/** The most that a posting can add as a query's first word, before rarity. */
export function firstCeiling(field: i32, details: i32): f64 {
  const gain = impact(ceilingNorms, field, details)
  if (positionOf(details) !== 0) return gain
  return gain * (1 + LEADING) * (lengthCodeOf(details) === 1 ? EQUAL : 1)
}

/** The same as a later word. Where the earlier words lead a field, it holds only if they are one word. */
export function laterCeiling(field: i32, details: i32): f64 {
  const gain = impact(ceilingNorms, field, details)
  if (positionOf(details) > 1) return gain * (1 + NEAR)
  return lengthCodeOf(details) === 2 ? f64.POSITIVE_INFINITY : gain * (1 + NEAR + LEADING)
}

/** The same as a first word that another follows. */
export function earlierCeiling(field: i32, details: i32): f64 {
  return impact(ceilingNorms, field, details) * (1 + LEADING * (i32(positionOf(details) === 0) as f64))
}

export function liftOf(doc: i32): f64 {
  return lifts.exists ? lifts[doc] : 1
}

export function factorOf(kind: i32): f64 {
  return factors[(kind & WHOLE_WORD) >>> 1]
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

function firstGain(field: i32, kind: i32, details: i32): f64 {
  return impact(norms, field, details) * factorOf(kind) * (1 + LEADING * (i32(positionOf(details) === 0) as f64))
}

function firstTrail(field: i32, kind: i32, details: i32): i32 {
  const position = positionOf(details)
  const flags = flagsOf(i32(position === 0), (kind & WHOLE_WORD) >>> 1, details, position)
  return position | (field << FIELD_SHIFT) | flags | ((kind >>> KIND_EDITS_SHIFT) << EDITS_SHIFT)
}

function weighFirst(postings: Ints, count: i32): void {
  const terms = block.terms
  const details = block.details
  const fields = block.vocabulary.fields
  for (let at = 0; at < count; at++) {
    const term = terms[postings[at]]
    gains[at] = firstGain(fields[term], kinds[term], details[postings[at]])
    trails[at] = firstTrail(fields[term], kinds[term], details[postings[at]])
    earlier[at] = 0
  }
}

/** Works out the score and the trail of a hit of one frequent word, into item `at` of both spans. */
function scoreHitOfWord(hits: Hits, word: Block, doc: i32, scores: Floats, trailsOut: Ints, at: i32): void {
  let posting = firstPostingOf(word, doc)
  let gain: f64 = 0
  let trail = 0
  for (; posting < word.count && word.docs[posting] === doc; posting++) {
    const field = word.vocabulary.fields[word.terms[posting]]
    const otherGain = firstGain(field, hits.wordKind, word.details[posting])
    const otherTrail = firstTrail(field, hits.wordKind, word.details[posting])
    if (trail !== 0 && !isBetter(otherGain, otherTrail, gain, trail)) continue
    gain = otherGain
    trail = otherTrail
  }
  scores[at] = hits.wordWorth * gain
  trailsOut[at] = trail
}

/** Due before the scores of `hits` are read. */
export function scoreAll(hits: Hits): void {
  const word = hits.word
  if (!word || hits.scores.exists) return
  const docs = hits.docs()
  hits.giveScores()
  for (let slot = 0; slot < hits.count; slot++) scoreHitOfWord(hits, word, docs[slot], hits.scores, hits.trails, slot)
}

function recallEarlier(postings: Ints, count: i32, before: Hits): void {
  const docs = block.docs
  if (!before.scores.exists) {
    for (let at = 0; at < count; at++)
      scoreHitOfWord(before, changetype<Block>(before.word), docs[postings[at]], earlier, trails, at)
    return
  }
  const ranks = before.ranks()
  for (let at = 0; at < count; at++) {
    const slot = slotOf(before.bits, ranks, docs[postings[at]])
    earlier[at] = before.scores[slot]
    trails[at] = before.trails[slot]
  }
}

function weighLater(postings: Ints, count: i32): void {
  const terms = block.terms
  const allDetails = block.details
  const fields = block.vocabulary.fields
  for (let at = 0; at < count; at++) {
    const term = terms[postings[at]]
    const details = allDetails[postings[at]]
    const field = fields[term] as i32
    const kind = kinds[term] as i32
    const whole = (kind & WHOLE_WORD) >>> 1
    const trail = trails[at]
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
  if (before.isScored) {
    recallEarlier(matches.from(start), count, before)
    weighLater(matches.from(start), count)
  } else weighFirst(matches.from(start), count)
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
  if (hits.word && !hits.scores.exists) scoreAll(hits)
  return hits.scores.exists ? finish(doc, hits.scores[slot], hits.trails[slot]) : finish(doc, 0, START)
}
