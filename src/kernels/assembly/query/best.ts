/** Finding the best hits. Each function offers documents to the top list. */
import { bitOf, CELL_BYTES } from '../sets'
import { goesByCells, updateCells } from './cells'
import { Hits, slotOf } from './hits'
import { match, matchCount, matches, matchPostings } from './match'
import { COMPLETION, cellLifts, earlier, finish, gains, NEAR, scoreOfHit, trails, weighBatch } from './score'
import { block, from, kinds, WHOLE_WORD } from './selection'
import { offer, threshold } from './top'
import { isBetter } from './trail'

/** Covers the rounding of a ceiling's few operations. */
const MARGIN = 1 + 1e-9

/** Offers each document of the matches, scored by its best posting. `worth` is the rarity of the word. */
export function offerMatches(before: Hits, worth: f64): void {
  const docs = block.docs
  for (let start = 0; start < matchCount; ) {
    const postings = matches.from(start)
    const count = weighBatch(before, start) - start
    for (let at = 0; at < count; ) {
      const doc = docs[postings[at]]
      let chosen = at++
      for (; at < count && docs[postings[at]] === doc; at++)
        if (isBetter(gains[at], trails[at], gains[chosen], trails[chosen])) chosen = at
      const score = finish(doc, earlier[chosen] + worth * gains[chosen], trails[chosen])
      if (score > threshold) offer(score, doc)
    }
    start += count
  }
}

/** Exact pruning: a cell is scored only if its best earlier score and the word's ceiling together could enter the list. */
function offerByCells(before: Hits, worth: f64): void {
  const word = updateCells()
  const isLater = before.scores.exists
  const ceilings = word.ceilings.from(i32(isLater))
  const peaks = isLater ? before.cellPeaks() : ceilings
  const scale = worth * ((kinds[from] & WHOLE_WORD) !== 0 ? 1 : COMPLETION) * (isLater ? 1 + NEAR : 1)
  for (let cell = 0, cells = min(word.cellCount, before.cellCount); cell < cells; cell++) {
    const ceiling = 1 + (isLater ? (peaks[cell] as f64) : 0) + scale * (ceilings[2 * cell] as f64)
    if (ceiling * (cellLifts.exists ? cellLifts[cell] : 1) * MARGIN <= threshold) continue
    const offset = cell * CELL_BYTES
    if (!v128.any_true(v128.and(v128.load(word.bits.address(offset)), v128.load(before.bits.address(offset))))) continue
    matchPostings(before, word.cellStarts[cell], word.cellStarts[cell + 1])
    offerMatches(before, worth)
  }
}

/** Offers the hits of `before` that hold the selected word. */
export function offerSelection(before: Hits, worth: f64): void {
  if (goesByCells(before)) offerByCells(before, worth)
  else if (match(before) > 0) offerMatches(before, worth)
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
