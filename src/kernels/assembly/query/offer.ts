/** Offering the documents of the matches to the top list, and scoring only those that could enter it. */
import { CELL_SHIFT } from '../sets'
import { Hits } from './hits'
import { hasLevels, levelCeiling } from './levels'
import { matchCount, matches } from './match'
import { cellLifts, earlier, factorOf, finish, firstCeiling, gains, laterCeiling, trails, weigh } from './score'
import { block, from, kinds } from './selection'
import { offer, threshold } from './top'
import { isBetter } from './trail'

/** Widens a ceiling by more than a few roundings to single precision can take from it. */
export const ROUNDING = 1 + 1e-6

/** Scores the document of match `at` by its best posting, and returns the end of its matches. */
export function offerDocument(before: Hits, worth: f64, at: i32): i32 {
  const docs = block.docs
  const doc = docs[matches[at]]
  let start = at
  let end = at + 1
  while (start > 0 && docs[matches[start - 1]] === doc) start--
  while (end < matchCount && docs[matches[end]] === doc) end++
  weigh(before, start, end - start)
  let best = 0
  for (let other = 1; other < end - start; other++)
    if (isBetter(gains[other], trails[other], gains[best], trails[best])) best = other
  const score = finish(doc, earlier[best] + worth * gains[best], trails[best])
  if (score > threshold) offer(score, doc)
  return end
}

/** The selection's one word counts for this much, given the rarity `worth`. */
export function scaleOf(worth: f64): f64 {
  let term = from
  while (kinds[term] === 0) term++
  return worth * factorOf(kinds[term])
}

/** What the words' scores must add up to, for a document of this cell to enter the list. */
export function sumNeeded(cell: i32): f64 {
  return (cellLifts.exists ? threshold / cellLifts[cell] : threshold) * (1 / ROUNDING) - 1
}

export function offerFirstWordMatches(before: Hits, worth: f64): void {
  const scale = scaleOf(worth)
  const terms = block.terms
  const details = block.details
  const fields = block.vocabulary.fields
  const postings = matches
  for (let at = 0, count = matchCount; at < count; ) {
    const posting = postings[at]
    const ceiling = scale * firstCeiling(fields[terms[posting]], details[posting])
    at = ceiling > sumNeeded(block.docs[posting] >>> CELL_SHIFT) ? offerDocument(before, worth, at) : at + 1
  }
}

function offerLaterWordMatches(before: Hits, worth: f64): void {
  const scale = scaleOf(worth)
  const docs = block.docs
  const terms = block.terms
  const details = block.details
  const fields = block.vocabulary.fields
  const postings = matches
  const byLevel = hasLevels(before)
  const peaks = before.cellPeaks()
  for (let at = 0, count = matchCount; at < count; ) {
    const posting = postings[at]
    const doc = docs[posting]
    const sofar = byLevel ? levelCeiling(before, doc) : (peaks[doc >>> CELL_SHIFT] as f64)
    const ceiling = sofar + scale * laterCeiling(fields[terms[posting]], details[posting])
    at = ceiling > sumNeeded(doc >>> CELL_SHIFT) ? offerDocument(before, worth, at) : at + 1
  }
}

/** Offers the documents of the matches, which must be of one word. Pruning is exact: ceilings are never too low. */
export function offerMatches(before: Hits, worth: f64): void {
  if (before.isScored) offerLaterWordMatches(before, worth)
  else offerFirstWordMatches(before, worth)
}
