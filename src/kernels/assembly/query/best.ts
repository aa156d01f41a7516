/** Finding the best hits. Each function offers documents to the top list, in ascending order. */
import { Block, firstPostingOf } from '../block/block'
import { Bytes, Span } from '../memory'
import { bitOf, CELL_BYTES, CELL_SHIFT } from '../sets'
import { AS_LATER, CEILINGS, isFrequentWord, updateCells } from './cells'
import { offerByChunks } from './first-word'
import { Hits, slotOf } from './hits'
import { hasLevels, levelCeiling, mayReach } from './levels'
import { match, matchCount, matchDocument, matches } from './match'
import { offerDocument, offerMatches, ROUNDING, scaleOf, sumNeeded } from './offer'
import { cellLifts, laterCeiling, scoreOfHit } from './score'
import { block, dense } from './selection'
import { offer, threshold } from './top'

/** With fewer hits than one in this many cells, skipping to them is quicker than going through cells or chunks. */
const CELLS_A_HIT = 16

function offerCell(word: Block, before: Hits, worth: f64, scale: f64, byLevel: bool, cell: i32): void {
  const neededBefore = sumNeeded(cell) - scale * (word.ceilings[CEILINGS * cell + AS_LATER] as f64)
  const peak = before.peaks[cell] as f64
  if (peak <= neededBefore) return
  for (let first = cell << CELL_SHIFT; first < (cell + 1) << CELL_SHIFT; first += 64) {
    let candidates = load<u64>(word.bits.address(first >>> 3)) & load<u64>(before.bits.address(first >>> 3))
    if (byLevel && candidates !== 0) candidates &= mayReach(before, first, neededBefore)
    for (; candidates !== 0; candidates &= candidates - 1) {
      const doc = first + (ctz(candidates) as i32)
      matchDocument(firstPostingOf(word, doc))
      const sofar = byLevel ? levelCeiling(before, doc) : peak
      const ceiling = laterCeiling(word.vocabulary.fields[word.terms[matches[0]]], word.details[matches[0]])
      if (matchCount > 1 || sofar + scale * ceiling > sumNeeded(cell)) offerDocument(before, worth, 0)
    }
  }
}

/** A bit for each of 32 cells that has a document in both sets. No branch: none could be predicted. */
function commonCells(a: Bytes, b: Bytes, first: i32, end: i32): u32 {
  let common: u32 = 0
  for (let cell = first; cell < end; cell++) {
    const both = v128.and(v128.load(a.address(cell * CELL_BYTES)), v128.load(b.address(cell * CELL_BYTES)))
    common |= u32(v128.any_true(both)) << cell
  }
  return common
}

/** The same for those whose ceilings add up to more than `needed`. It may read into the padding. */
function promisingCells(word: Block, peaks: Span<f32>, scale: f64, needed: f64, first: i32, end: i32): u32 {
  const scales = f32x4.splat((scale * ROUNDING) as f32)
  const least = f32x4.splat((needed / ROUNDING) as f32)
  let promising: u32 = 0
  for (let cell = first; cell < end; cell += 4) {
    const pairs = word.ceilings.address(CEILINGS * cell + AS_LATER)
    const later = v128.shuffle<f32>(v128.load(pairs), v128.load(pairs, 16), 0, 2, 4, 6)
    const sums = f32x4.add(v128.load(peaks.address(cell)), f32x4.mul(scales, later))
    promising |= (i32x4.bitmask(f32x4.ge(sums, least)) as u32) << cell
  }
  return promising
}

function offerByCells(word: Block, before: Hits, worth: f64): void {
  const scale = scaleOf(worth)
  const byLevel = hasLevels(before)
  const peaks = before.cellPeaks()
  for (let first = 0, cells = min(word.cellCount, before.cellCount); first < cells; first += 32) {
    const end = min(cells, first + 32)
    let open = cellLifts.exists ? u32.MAX_VALUE : promisingCells(word, peaks, scale, sumNeeded(first), first, end)
    if (open !== 0) open &= commonCells(word.bits, before.bits, first, end)
    for (; open !== 0; open &= open - 1) offerCell(word, before, worth, scale, byLevel, first + (ctz(open) as i32))
  }
}

/** Offers the hits of `before` that hold the selected word. */
export function offerSelection(before: Hits, worth: f64): void {
  const hasMany = before.count * CELLS_A_HIT >= before.cellCount
  if (hasMany && !before.isScored && dense) offerByChunks(before, worth)
  else if (hasMany && before.isScored && isFrequentWord(before.cellCount)) offerByCells(updateCells(), before, worth)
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
