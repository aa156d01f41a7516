/** Building the hits after one more word, each scored by its best posting. */
import { allocate, Growing } from '../memory'
import { bitOf, CELL_BYTES, countCell, setBit } from '../sets'
import { AS_EARLIER, CEILINGS, isFrequentWord, updateCells } from './cells'
import { createHits, Hits } from './hits'
import { hasLevels } from './levels'
import { matchCount, matches } from './match'
import { ROUNDING } from './offer'
import { earlier, factorOf, gains, trails, weigh, weighBatch } from './score'
import { block, from, kinds } from './selection'
import { editsOf, isBetter } from './trail'

/** For a query's first word, if it is frequent; else null. The hits refer to its block, which must outlive them. */
export function hitsOfFrequentWord(before: Hits, worth: f64): Hits | null {
  if (before.isScored || !isFrequentWord(before.cellCount)) return null
  const word = updateCells()
  const hits = createHits(before.cellCount)
  const peaks = allocate<f32>(before.cellCount).fill(0, 0, before.cellCount)
  hits.wordScale = worth * factorOf(kinds[from]) * ROUNDING
  const scale = hits.wordScale as f32
  for (let cell = 0, cells = min(word.cellCount, before.cellCount); cell < cells; cell++) {
    const offset = cell * CELL_BYTES
    const common = v128.and(v128.load(word.bits.address(offset)), v128.load(before.bits.address(offset)))
    v128.store(hits.bits.address(offset), common)
    hits.count += countCell(common)
    peaks[cell] = scale * word.ceilings[CEILINGS * cell + AS_EARLIER]
  }
  hits.peaks = peaks
  hits.word = word
  hits.wordKind = kinds[from]
  hits.wordWorth = worth
  // Now, so that the cache can be told of their size.
  hasLevels(hits)
  return hits
}

/** For a single word, whose matches are in the order of the hits already. */
export function hitsOfMatches(before: Hits, worth: f64): Hits {
  const hits = createHits(before.cellCount)
  hits.count = matchCount
  hits.giveScores()
  const listed = allocate<i32>(matchCount)
  const docs = block.docs
  const bits = hits.bits
  let slot = 0
  for (let start = 0; start < matchCount; ) {
    const postings = matches.from(start)
    const count = weighBatch(before, start) - start
    for (let at = 0; at < count; slot++) {
      const doc = docs[postings[at]]
      let chosen = at++
      for (; at < count && docs[postings[at]] === doc; at++)
        if (isBetter(gains[at], trails[at], gains[chosen], trails[chosen])) chosen = at
      setBit(bits, doc)
      listed[slot] = doc
      hits.scores[slot] = earlier[chosen] + worth * gains[chosen]
      hits.trails[slot] = trails[chosen]
    }
    start += count
  }
  hits.count = slot
  hits.listed = listed
  return hits
}

/** The best posting of each document so far. An entry counts only while the document's bit is set. */
const bestGains = new Growing<f64>()
const bestTrails = new Growing<i32>()
const earlierScores = new Growing<f64>()

/** For several words: adds the matches of one block to `hits`, which `settleScores` completes. */
export function gatherMatches(hits: Hits, before: Hits): void {
  const gainOf = bestGains.room(hits.cellCount * 128)
  const trailOf = bestTrails.room(hits.cellCount * 128)
  const earlierOf = earlierScores.room(before.isScored ? hits.cellCount * 128 : 0)
  const docs = block.docs
  const bits = hits.bits
  let added = 0
  for (let start = 0; start < matchCount; ) {
    const postings = matches.from(start)
    const count = weighBatch(before, start) - start
    for (let at = 0; at < count; at++) {
      const doc = docs[postings[at]]
      if (bitOf(bits, doc) === 0) {
        setBit(bits, doc)
        added++
        if (before.isScored) earlierOf[doc] = earlier[at]
      } else if (!isBetter(gains[at], trails[at], gainOf[doc], trailOf[doc])) continue
      gainOf[doc] = gains[at]
      trailOf[doc] = trails[at]
    }
    start += count
  }
  hits.count += added
}

export function settleScores(hits: Hits, before: Hits, worth: f64): void {
  const docs = hits.docs()
  hits.giveScores()
  for (let slot = 0; slot < hits.count; slot++) {
    const doc = docs[slot]
    hits.scores[slot] = (before.isScored ? earlierScores.items[doc] : 0) + worth * bestGains.items[doc]
    hits.trails[slot] = bestTrails.items[doc]
  }
}

let tracedGain: f64 = 0
let tracedTrail = 0

export function beginTrace(): void {
  tracedTrail = 0
}

/** For the matches of a single document: the first term that matches better than all before, or -1. */
export function traceBestTerm(before: Hits): i32 {
  let best = -1
  weigh(before, 0, matchCount)
  for (let at = 0; at < matchCount; at++) {
    const term = block.terms[matches[at]]
    const ties = gains[at] === tracedGain && trails[at] === tracedTrail
    if (tracedTrail !== 0 && !(ties ? term < best : isBetter(gains[at], trails[at], tracedGain, tracedTrail))) continue
    best = term
    tracedGain = gains[at]
    tracedTrail = trails[at]
  }
  return best
}

/** The typos that the best match adds to those of the document before. */
export function tracedEdits(before: Hits): i32 {
  return editsOf(tracedTrail) - (before.scores.exists ? editsOf(before.trails[0]) : 0)
}
