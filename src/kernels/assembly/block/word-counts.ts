/** How many documents of some set hold each word of a block. */
import { Postings } from '../codec/postings'
import { Bytes, Growing, Ints, temporary } from '../memory'
import { bitOf, hasAnyOfFour, lowerBound, setBit } from '../sets'
import { locateTerms } from './append'
import { Block, isOneWord } from './block'

/** A binary search for one document costs as much as scanning this many postings. */
const SEARCH_COST = 32

/** For each word, the last document counted: a word in two fields of a document counts once. */
const lastDocs = new Growing<i32>()
/** All zero between calls. */
const recentlyDead = new Growing<u8>()
const runningSums = new Growing<i32>()
const otherCounts = new Growing<i32>()

export function forgetLastDocs(from: i32, to: i32): Ints {
  return lastDocs.room(to).fill(0xff, from, to)
}

/** Those of the ascending `docs` that are in `bits`, each once. */
function countDocuments(docs: Ints, length: i32, bits: Bytes): i32 {
  let count = 0
  for (let at = 0, previous = -1; at < length; at++) {
    const doc = docs[at]
    count += bitOf(bits, doc) & i32(doc !== previous)
    previous = doc
  }
  return count
}

function tallyUngrouped(block: Block, bits: Bytes, counts: Ints, last: Ints): void {
  const docs = block.docs
  const terms = block.terms
  const wordOf = block.wordOf
  for (let at = block.grouped, end = block.count; at < end; at++) {
    const doc = docs[at]
    const word = wordOf[terms[at]]
    counts[word] += bitOf(bits, doc) & i32(last[word] !== doc)
    last[word] = doc
  }
}

/** Adds a document to the live ones of a word, or with a `step` of -1 takes it out. */
function adjust(block: Block, word: i32, doc: i32, step: i32, last: Ints): void {
  if (last[word] === doc) return
  last[word] = doc
  const count = block.liveCounts[word] + step
  block.liveCounts[word] = count
  block.liveHolders += step
  block.liveWords += i32(count > 0) - i32(count - step > 0)
  block.mostLive = max(block.mostLive, count)
}

/** The same for those of the postings `from..to` whose documents are in `bits`. */
function adjustAll(block: Block, from: i32, to: i32, bits: Bytes, step: i32, last: Ints): void {
  for (let at = from; at < to; at++)
    if (bitOf(bits, block.docs[at]) !== 0) adjust(block, block.wordOf[block.terms[at]], block.docs[at], step, last)
}

/** Counts the grouped postings into counts that are zero. */
function tallyGrouped(block: Block, bits: Bytes, counts: Ints): void {
  const docs = block.docs
  const sums = runningSums.room(block.grouped)
  // Running sums, so that the many short words cost no mispredicted loops.
  for (let at = 0, sum = 0, previous = -1, end = block.grouped; at < end; at++) {
    const doc = docs[at]
    sum += bitOf(bits, doc) & i32(doc !== previous)
    sums[at] = sum
    previous = doc
  }
  // A term that does not start a word has the start of the next, and so no postings.
  const starts = block.wordStarts
  for (let term = 0, size = block.vocabulary.size; term < size; term++) {
    const start = starts[term]
    const end = starts[term + 1]
    counts[term] =
      (sums[max(start, end - 1)] - sums[start] + bitOf(bits, docs[min(start, block.grouped - 1)])) & -i32(end > start)
  }
}

export function tallyAll(block: Block, bits: Bytes, counts: Ints, last: Ints): void {
  if (isOneWord(block)) {
    counts[0] = countDocuments(block.docs, block.count, bits)
    return
  }
  if (block.grouped > 0) tallyGrouped(block, bits, counts)
  tallyUngrouped(block, bits, counts, last)
}

function summarise(block: Block): void {
  let holders = 0
  let words = 0
  let most = 0
  for (let term = 0, counts = block.liveCounts, size = block.vocabulary.size; term < size; term++) {
    holders += counts[term]
    words += i32(counts[term] > 0)
    most = max(most, counts[term])
  }
  block.liveHolders = holders
  block.liveWords = words
  block.mostLive = most
}

/** Nearly no posting is of a dead document, so eight at a time are passed over. */
function subtractByScan(block: Block, dead: Bytes, last: Ints): void {
  const docs = block.docs
  const eights = block.counted & ~7
  for (let at = 0; at < eights; at += 8) {
    if (!(i32(hasAnyOfFour(dead, docs.address(at))) | i32(hasAnyOfFour(dead, docs.address(at + 4))))) continue
    adjustAll(block, at, at + 8, dead, -1, last)
  }
  adjustAll(block, eights, block.counted, dead, -1, last)
}

function subtractDeaths(block: Block, deaths: Ints, deathCount: i32, dead: Bytes, last: Ints): void {
  const counted = block.counted
  for (let at = 0; at < deathCount; at++) setBit(dead, deaths[at])
  if (!isOneWord(block) || deathCount * SEARCH_COST > counted) subtractByScan(block, dead, last)
  else {
    for (let at = 0; at < deathCount; at++) {
      const from = lowerBound(block.docs, deaths[at], 0, counted)
      let to = from
      while (to < counted && block.docs[to] === deaths[at]) to++
      if (to > from) adjustAll(block, from, to, dead, -1, last)
    }
  }
  for (let at = 0; at < deathCount; at++) dead[deaths[at] >>> 3] = 0
}

/** Takes out the postings of dead documents, each named by its entry in `deaths`. False if the block lacks a term of theirs. */
export function subtractPostings(block: Block, dead: Postings, deaths: Ints): bool {
  const map = temporary<i32>(dead.vocabulary.size)
  if (!locateTerms(block.vocabulary, dead.vocabulary, map)) return false
  const last = forgetLastDocs(0, block.vocabulary.size)
  const countedDocs = max(block.groupedDocs, block.docs[block.counted - 1] + 1)
  for (let at = 0; at < dead.count; at++) {
    const doc = deaths[dead.docs[at]]
    if (doc < countedDocs) adjust(block, block.wordOf[map[dead.terms[at]]], doc, -1, last)
  }
  return true
}

/** Brings the block's live counts up to date, given the `deaths` since the last call. `live` has `liveBytes`. */
export function countLive(block: Block, live: Bytes, liveBytes: i32, deaths: Ints, deathCount: i32): Ints {
  const size = block.vocabulary.size
  const last = forgetLastDocs(0, size)
  if (deathCount >= block.counted) {
    tallyAll(block, live, block.liveCounts.fill(0, 0, size), last)
    summarise(block)
  } else {
    if (deathCount > 0) subtractDeaths(block, deaths, deathCount, recentlyDead.room(liveBytes), last)
    adjustAll(block, block.counted, block.count, live, 1, last)
  }
  block.counted = block.count
  return block.liveCounts
}

/** Valid until the next call. */
export function countAmong(block: Block, bits: Bytes): Ints {
  const size = block.vocabulary.size
  const counts = otherCounts.room(size).fill(0, 0, size)
  tallyAll(block, bits, counts, forgetLastDocs(0, size))
  return counts
}
