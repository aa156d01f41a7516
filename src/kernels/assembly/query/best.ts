/** Finding the best hits. Each function offers documents to the top list. */
import { Block, firstPostingOf } from '../block/block'
import { bitOf, CELL_SHIFT } from '../sets'
import { AS_FIRST, AS_LATER, CEILINGS, isFrequentWord, updateCells } from './cells'
import { Hits, slotOf } from './hits'
import { hasLevels, levelCeiling, mayReach } from './levels'
import { match, matchCount, matchDocument, matches, matchPostings } from './match'
import {
  cellLifts,
  earlier,
  factorOf,
  finish,
  firstCeiling,
  gains,
  laterCeiling,
  scoreOfHit,
  trails,
  weigh,
} from './score'
import { block, from, kinds } from './selection'
import { offer, threshold } from './top'
import { isBetter } from './trail'

/** Covers the rounding of a ceiling's few operations. */
const MARGIN = 1 - 1e-9

/** With fewer hits than one in this many cells, skipping to them is quicker than going through the cells. */
const CELLS_A_HIT = 16

/** Scores the document of match `at` by its best posting, and returns the end of its matches. */
function offerDocument(before: Hits, worth: f64, at: i32): i32 {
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
function scaleOf(worth: f64): f64 {
  let term = from
  while (kinds[term] === 0) term++
  return worth * factorOf(kinds[term])
}

/** What the words' scores must add up to, for a document of this cell to enter the list. */
function sumNeeded(cell: i32): f64 {
  return (cellLifts.exists ? threshold / cellLifts[cell] : threshold) * MARGIN - 1
}

function offerFirstWord(before: Hits, worth: f64, scale: f64): void {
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

function offerLaterWord(before: Hits, worth: f64, scale: f64): void {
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
  if (before.isScored) offerLaterWord(before, worth, scaleOf(worth))
  else offerFirstWord(before, worth, scaleOf(worth))
}

function offerCellsAsFirstWord(word: Block, before: Hits, worth: f64): void {
  const scale = scaleOf(worth)
  for (let cell = 0, cells = min(word.cellCount, before.cellCount); cell < cells; cell++) {
    if (scale * (word.ceilings[CEILINGS * cell + AS_FIRST] as f64) <= sumNeeded(cell)) continue
    matchPostings(before, word.cellStarts[cell], word.cellStarts[cell + 1])
    offerFirstWord(before, worth, scale)
  }
}

function offerCellsAsLaterWord(word: Block, before: Hits, worth: f64): void {
  const scale = scaleOf(worth)
  const byLevel = hasLevels(before)
  const peaks = before.cellPeaks()
  for (let cell = 0, cells = min(word.cellCount, before.cellCount); cell < cells; cell++) {
    const neededBefore = sumNeeded(cell) - scale * (word.ceilings[CEILINGS * cell + AS_LATER] as f64)
    if ((peaks[cell] as f64) <= neededBefore) continue
    for (let first = cell << CELL_SHIFT; first < (cell + 1) << CELL_SHIFT; first += 64) {
      let candidates = load<u64>(word.bits.address(first >>> 3)) & load<u64>(before.bits.address(first >>> 3))
      if (byLevel && candidates !== 0) candidates &= mayReach(before, first, neededBefore)
      for (; candidates !== 0; candidates &= candidates - 1) {
        const doc = first + (ctz(candidates) as i32)
        matchDocument(firstPostingOf(word, doc))
        const sofar = byLevel ? levelCeiling(before, doc) : (peaks[cell] as f64)
        const ceiling = laterCeiling(word.vocabulary.fields[word.terms[matches[0]]], word.details[matches[0]])
        if (matchCount > 1 || sofar + scale * ceiling > sumNeeded(cell)) offerDocument(before, worth, 0)
      }
    }
  }
}

/** Offers the hits of `before` that hold the selected word. */
export function offerSelection(before: Hits, worth: f64): void {
  if (!isFrequentWord(before.cellCount) || before.count * CELLS_A_HIT < before.cellCount) {
    if (match(before) > 0) offerMatches(before, worth)
  } else if (before.isScored) offerCellsAsLaterWord(updateCells(), before, worth)
  else offerCellsAsFirstWord(updateCells(), before, worth)
}

export function offerHits(hits: Hits): void {
  const docs = hits.docs()
  for (let slot = 0; slot < hits.count; slot++) {
    const score = scoreOfHit(hits, slot, docs[slot])
    if (score > threshold) offer(score, docs[slot])
  }
}

function offerIfHit(hits: Hits, doc: i32): void {
  if (bitOf(hits.bits, doc) === 0) return
  const score = scoreOfHit(hits, slotOf(hits.bits, hits.ranks(), doc), doc)
  if (score > threshold) offer(score, doc)
}

/** Offers those of `hits` that are `among` the others, with their own scores. */
export function offerHitsAmong(hits: Hits, among: Hits): void {
  const docs = among.docs()
  for (let slot = 0; slot < among.count; slot++) offerIfHit(hits, docs[slot])
}

/** The same among the documents of the matches. */
export function offerHitsAmongMatches(hits: Hits): void {
  for (let at = 0, last = -1; at < matchCount; at++) {
    const doc = block.docs[matches[at]]
    if (doc !== last) offerIfHit(hits, doc)
    last = doc
  }
}
