/** The block scan: which postings of the selection belong to documents that are hits so far. */
import { isOneWord, nextWord } from '../block/block'
import { Bytes, Growing, Ints, none } from '../memory'
import { bitOf, hasAnyOfFour, lowerBound } from '../sets'
import { Hits } from './hits'
import { block, dense, from, kinds, SELECTED, selectsOneWord, to } from './selection'

/** Skipping to one document costs as much as testing this many postings against the hits. */
const SKIP_COST = 48
/** With fewer hits than this in a cell, on average, most postings can be passed over four at a time. */
const SPARSE_HITS_A_CELL = 2

const space = new Growing<i32>()
/** Indexes of postings, ascending. So those of one word are in document order. */
export let matches: Ints = none<i32>()
export let matchCount = 0

export function keepMatches(count: i32): void {
  matchCount = count
}

// These loops always store and only sometimes advance: whether a posting matches cannot be predicted.

function scanDocs(docs: Ints, start: i32, end: i32, bits: Bytes, out: Ints): i32 {
  let matched = 0
  let at = start
  for (; at + 4 <= end; at += 4) {
    const address = docs.address(at)
    const first = bitOf(bits, load<i32>(address))
    const second = bitOf(bits, load<i32>(address, 4))
    const third = bitOf(bits, load<i32>(address, 8))
    const fourth = bitOf(bits, load<i32>(address, 12))
    out[matched] = at
    out[matched + first] = at + 1
    matched += first + second
    out[matched] = at + 2
    out[matched + third] = at + 3
    matched += third + fourth
  }
  for (; at < end; at++) {
    out[matched] = at
    matched += bitOf(bits, docs[at])
  }
  return matched
}

function scanDocsForFew(docs: Ints, start: i32, end: i32, bits: Bytes, out: Ints): i32 {
  let matched = 0
  let at = start
  for (; at + 4 <= end; at += 4)
    if (hasAnyOfFour(bits, docs.address(at))) matched += scanDocs(docs, at, at + 4, bits, out.from(matched))
  return matched + scanDocs(docs, at, end, bits, out.from(matched))
}

function keepSelected(terms: Ints, selected: Bytes, out: Ints, count: i32): i32 {
  let kept = 0
  for (let at = 0; at < count; at++) {
    const posting = out[at]
    out[kept] = posting
    kept += selected[terms[posting]] & SELECTED
  }
  return kept
}

/** For few hits and the postings of one word: gallops from one hit to the next, over the postings between. */
function skipToHits(docs: Ints, start: i32, end: i32, hits: Hits, out: Ints): i32 {
  const wanted = hits.docs()
  let matched = 0
  for (let hit = 0, at = start; hit < hits.count && at < end; hit++) {
    const doc = wanted[hit]
    if (docs[at] < doc) {
      let stride = 32
      for (; at + stride < end && docs[at + stride] < doc; stride *= 2) at += stride
      at = lowerBound(docs, doc, at, min(end, at + stride))
    }
    for (; at < end && docs[at] === doc; at++) out[matched++] = at
  }
  return matched
}

function matchStretch(start: i32, end: i32, ofOneWord: bool, hits: Hits, out: Ints): i32 {
  if (ofOneWord && hits.count < (end - start) / SKIP_COST) return skipToHits(block.docs, start, end, hits, out)
  if (hits.count < SPARSE_HITS_A_CELL * hits.cellCount) return scanDocsForFew(block.docs, start, end, hits.bits, out)
  return scanDocs(block.docs, start, end, hits.bits, out)
}

/** For a selection with gaps, such as the words near a misspelt one. */
function matchSelectedWords(hits: Hits, out: Ints): i32 {
  let matched = 0
  for (let term = from; term < to; term++) {
    if (kinds[term] === 0) continue
    const word = block.wordOf[term]
    const next = nextWord(block, word)
    matched += matchStretch(block.wordStarts[word], block.wordStarts[next], true, hits, out.from(matched))
    term = next - 1
  }
  return matched
}

function matchUngrouped(bits: Bytes, out: Ints): i32 {
  const docs = block.docs
  const terms = block.terms
  const first = from
  const width = (to - from) as u32
  let matched = 0
  for (let at = block.grouped, end = block.count; at < end; at++) {
    out[matched] = at
    matched += bitOf(bits, docs[at]) & i32(((terms[at] - first) as u32) < width)
  }
  return matched
}

export function match(hits: Hits): i32 {
  const out = space.room(block.count)
  let matched: i32
  if (isOneWord(block)) matched = matchStretch(0, block.count, true, hits, out)
  else {
    matched = dense
      ? matchStretch(block.wordStarts[from], block.wordStarts[to], selectsOneWord(), hits, out)
      : matchSelectedWords(hits, out)
    matched += matchUngrouped(hits.bits, out.from(matched))
  }
  matches = out
  matchCount = dense ? matched : keepSelected(block.terms, kinds, out, matched)
  return matchCount
}

/** The same for the postings that were appended since the block was grouped. The selection must be dense. */
export function matchUngroupedOnly(hits: Hits): i32 {
  matches = space.room(block.count - block.grouped)
  matchCount = matchUngrouped(hits.bits, matches)
  return matchCount
}

/** The same for the postings `start..end`, which must all be selected. */
export function matchPostings(hits: Hits, start: i32, end: i32): i32 {
  matches = space.room(end - start)
  matchCount = scanDocs(block.docs, start, end, hits.bits, matches)
  return matchCount
}

/** Makes the matches one document's postings of a frequent word, from its first on. */
export function matchDocument(first: i32): void {
  matches = space.room(block.vocabulary.size)
  let count = 0
  for (; first + count < block.count && block.docs[first + count] === block.docs[first]; count++)
    matches[count] = first + count
  matchCount = count
}
