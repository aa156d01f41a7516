/** The counting scan of a keystroke: the total, and the hits of each word. */
import { isOneWord } from '../block/block'
import { forgetLastDocs, tallyAll } from '../block/word-counts'
import { Bytes, Floats, Growing, Ints, none } from '../memory'
import { bitOf, CELL_BYTES, CELL_SHIFT, countCell, lowerBound, setBit } from '../sets'
import { offerSelection } from './best'
import { isFrequentWord, updateCells } from './cells'
import { Hits } from './hits'
import { match, matchCount, matches } from './match'
import { earlier, finish, gains, trails, weighBatch } from './score'
import { block, coversBlock, dense, from, holders, KIND_EDITS_SHIFT, kinds, to } from './selection'
import { beginTop, offer, threshold } from './top'
import { FILLS, isBetter } from './trail'

/** With more hits than these in a cell, counting them is quicker than listing them. */
const DENSE_HITS_A_CELL = 12

const markSpace = new Growing<u8>()
const countSpace = new Growing<i32>()
const scoreSpace = new Growing<f64>()
/** The documents that hold a word counted so far. Some may not be hits. */
let marked: Bytes = none<u8>()
/** For the selection: the hits of each word, and the score of its best, at the word's first term. */
export let counts: Ints = none<i32>()
let bestScores: Floats = none<f64>()

export function beginCounting(before: Hits): Bytes {
  marked = markSpace.room(before.cellCount * CELL_BYTES).fill(0, 0, before.cellCount * CELL_BYTES)
  return marked
}

export function countMarked(before: Hits): i32 {
  let total = 0
  for (let at = 0; at < before.cellCount * CELL_BYTES; at += CELL_BYTES) {
    total += countCell(v128.and(v128.load(marked.address(at)), v128.load(before.bits.address(at))))
  }
  return total
}

function tallyMatches(marking: bool): void {
  const docs = block.docs
  const terms = block.terms
  const wordOf = block.wordOf
  const postings = matches
  const bits = marked
  const last = forgetLastDocs(from, to)
  const byWord = countSpace.room(to).fill(0, from, to)
  const grouped = lowerBound(postings, isOneWord(block) ? block.count : block.grouped, 0, matchCount)
  // While a word's matches are adjacent, its count stays in a register.
  for (let at = 0, count = 0, lastWord = -1, lastDoc = -1; at < grouped; at++) {
    const doc = docs[postings[at]]
    const word = wordOf[terms[postings[at]]]
    const same = i32(word === lastWord)
    count = (count & -same) + 1 - (same & i32(doc === lastDoc))
    byWord[word] = count
    lastWord = word
    lastDoc = doc
    if (marking) setBit(bits, doc)
  }
  for (let at = grouped; at < matchCount; at++) {
    const doc = docs[postings[at]]
    const word = wordOf[terms[postings[at]]]
    byWord[word] += i32(last[word] !== doc)
    last[word] = doc
    if (marking) setBit(bits, doc)
  }
  counts = byWord
}

export function countMatches(): void {
  tallyMatches(true)
}

function countFrequentWord(before: Hits, marking: bool): void {
  const word = updateCells()
  const bits = marked
  const cells = min(word.cellCount, before.cellCount)
  let count = 0
  if (2 * before.count < cells) {
    const docs = before.docs()
    for (let slot = 0; slot < before.count && docs[slot] >>> CELL_SHIFT < cells; slot++) {
      const held = bitOf(word.bits, docs[slot])
      bits[docs[slot] >>> 3] |= (held << (docs[slot] & 7)) as u8
      count += held
    }
  } else {
    for (let at = 0; at < cells * CELL_BYTES; at += CELL_BYTES) {
      const common = v128.and(v128.load(word.bits.address(at)), v128.load(before.bits.address(at)))
      if (marking) v128.store(bits.address(at), v128.or(v128.load(bits.address(at)), common))
      count += countCell(common)
    }
  }
  counts = countSpace.room(to).fill(0, 0, to)
  counts[0] = count
}

/** Four stretches take turns: neighbouring postings often share a word of `bits`, and would wait for each other. */
function markAll(docs: Ints, count: i32, bits: Bytes): void {
  const quarter = count >> 2
  for (let at = 0; at < quarter; at++) {
    setBit(bits, docs[at])
    setBit(bits, docs[at + quarter])
    setBit(bits, docs[at + 2 * quarter])
    setBit(bits, docs[at + 3 * quarter])
  }
  for (let at = 4 * quarter; at < count; at++) setBit(bits, docs[at])
}

/** Marks at least the documents of the selection from `firstDoc` on. */
function markSelection(firstDoc: i32): void {
  if (firstDoc >= block.endDoc) return
  const docs = block.docs
  if (firstDoc < block.groupedDocs)
    markAll(docs.from(block.wordStarts[from]), block.wordStarts[to] - block.wordStarts[from], marked)
  for (let at = lowerBound(docs, firstDoc, block.grouped, block.count); at < block.count; at++) {
    if (block.terms[at] >= from && block.terms[at] < to) setBit(marked, docs[at])
  }
}

/** The same for a selection that may have gaps. It marks no other document. */
function markNewer(firstDoc: i32): void {
  if (firstDoc >= block.endDoc) return
  const docs = block.docs
  const terms = block.terms
  const start = firstDoc < block.groupedDocs ? 0 : lowerBound(docs, firstDoc, block.grouped, block.count)
  for (let at = start; at < block.count; at++) {
    if (docs[at] >= firstDoc && terms[at] >= from && terms[at] < to && kinds[terms[at]] !== 0) setBit(marked, docs[at])
  }
}

export function countSelection(before: Hits): void {
  if (isFrequentWord(before.cellCount)) countFrequentWord(before, true)
  else {
    match(before)
    countMatches()
  }
}

/** For when the documents below `firstDoc` are marked already. Without a list of matches, dense hits cost no more than few. */
export function countSelectionUnmarked(before: Hits, firstDoc: i32): void {
  markNewer(firstDoc)
  if (isFrequentWord(before.cellCount)) countFrequentWord(before, false)
  else if (before.count > DENSE_HITS_A_CELL * before.cellCount && coversBlock()) {
    counts = countSpace.room(to).fill(0, 0, to)
    tallyAll(block, before.bits, counts, forgetLastDocs(0, to))
  } else {
    match(before)
    tallyMatches(false)
  }
}

/** For hits that are all visible documents, whose words are counted already. Those below `firstDoc` are marked already. */
export function countSelectionInAll(everything: Hits, firstDoc: i32): void {
  if (!dense || (firstDoc === 0 && isFrequentWord(everything.cellCount))) countSelection(everything)
  else {
    markSelection(firstDoc)
    counts = holders
  }
}

/** Whether the same word in another field of the document is the posting that counts. */
function isOutdone(postings: Ints, count: i32, at: i32): bool {
  const doc = block.docs[postings[at]]
  const word = block.wordOf[block.terms[postings[at]]]
  let other = at
  while (other > 0 && block.docs[postings[other - 1]] === doc) other--
  for (; other < count && block.docs[postings[other]] === doc; other++) {
    if (
      block.wordOf[block.terms[postings[other]]] === word &&
      isBetter(gains[other], trails[other], gains[at], trails[at])
    )
      return true
  }
  return false
}

/** Finds the score of each word's best hit among the matches. */
export function scoreWords(before: Hits, worth: f64): void {
  const scores = scoreSpace.room(to).fill(0, from, to)
  for (let start = 0; start < matchCount; ) {
    const postings = matches.from(start)
    const count = weighBatch(before, start) - start
    for (let at = 0; at < count; at++) {
      const word = block.wordOf[block.terms[postings[at]]]
      const score = finish(block.docs[postings[at]], earlier[at] + worth * gains[at], trails[at])
      // Without the bonus for filling a field, the highest score and the highest gain go together.
      if (score > scores[word] && !((trails[at] & FILLS) !== 0 && isOutdone(postings, count, at))) scores[word] = score
    }
    start += count
  }
  bestScores = scores
}

/** Counts the selection, and scores its words. */
export function scoreSelection(before: Hits, worth: f64): void {
  if (isFrequentWord(before.cellCount)) {
    countFrequentWord(before, true)
    beginTop(1, 0)
    offerSelection(before, worth)
    bestScores = scoreSpace.room(to).fill(0, 0, to)
    bestScores[0] = threshold
  } else {
    match(before)
    countMatches()
    scoreWords(before, worth)
  }
}

export function countOfWord(word: i32): i32 {
  return counts[word]
}

/** Takes a word out of the counts, though not out of the block's own. */
export function passOverWord(word: i32): void {
  if (word < from || word >= to) return
  if (counts === holders) counts = countSpace.room(to).copy(holders, to)
  counts[word] = 0
}

/** More than any count. */
export const EDIT_PENALTY = 4294967296.0

export function editsOfWord(word: i32): i32 {
  let term = word
  while (kinds[term] === 0) term++
  return (kinds[term] as i32) >>> KIND_EDITS_SHIFT
}

function offerWord(word: i32, merit: f64, byScore: bool): void {
  const lowered = byScore ? merit : merit - EDIT_PENALTY * (editsOfWord(word) as f64)
  if (lowered > threshold) offer(lowered, word)
}

/** Offers the words that have hits, by score or else by typos and count. Returns how many there are. */
export function offerWords(byScore: bool): i32 {
  const byWord = counts
  if (byWord === block.liveCounts && coversBlock() && (block.mostLive as f64) <= threshold && !byScore)
    return block.liveWords
  let words = 0
  // Four words at a time: few beat the count of the worst so far.
  let least = i32x4.splat(0)
  for (let word = from, end = to; word < end; word += 4) {
    const four = v128.load(byWord.address(word))
    const inRange = end - word >= 4 ? 15 : (1 << (end - word)) - 1
    words += popcnt(i32x4.bitmask(i32x4.gt_s(four, i32x4.splat(0))) & inRange)
    for (let likely = i32x4.bitmask(i32x4.gt_s(four, least)) & inRange; likely !== 0; likely &= likely - 1) {
      const one = word + ctz(likely)
      offerWord(one, byScore ? bestScores[one] : (byWord[one] as f64), byScore)
      if (!byScore && threshold > 0) least = i32x4.splat(min(threshold, i32.MAX_VALUE) as i32)
    }
  }
  return words
}
