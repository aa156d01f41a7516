/** The block scan: which postings of the selection belong to documents that are hits so far. */
import { Bytes, Growing, Ints, none } from '../memory'
import { bitOf, lowerBound } from '../sets'
import { Hits } from './hits'
import { block, dense, from, kinds, SELECTED, to } from './selection'

/** Skipping to one document costs as much as testing this many postings against the hits; or for their term. */
const SKIP_COST = 24
const SKIP_COST_IN_TERMS = 128

const space = new Growing<i32>()
/** Indexes of postings, ascending. */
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

function keepHits(docs: Ints, bits: Bytes, out: Ints, count: i32): i32 {
  let kept = 0
  for (let at = 0; at < count; at++) {
    const posting = out[at]
    out[kept] = posting
    kept += bitOf(bits, docs[posting])
  }
  return kept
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

/** A bit for each of 16 terms that lies in a range. Both bounds are moved by 2^31, as SIMD compares only with a sign. */
function inRange(address: usize, start: v128, length: v128): u32 {
  const low = i16x8.narrow_i32x4_s(
    i32x4.lt_s(i32x4.sub(v128.load(address), start), length),
    i32x4.lt_s(i32x4.sub(v128.load(address, 16), start), length),
  )
  const high = i16x8.narrow_i32x4_s(
    i32x4.lt_s(i32x4.sub(v128.load(address, 32), start), length),
    i32x4.lt_s(i32x4.sub(v128.load(address, 48), start), length),
  )
  return i8x16.bitmask(i8x16.narrow_i16x8_s(low, high))
}

function scanTerms(terms: Ints, count: i32, out: Ints): i32 {
  const start = i32x4.splat(from + i32.MIN_VALUE)
  const length = i32x4.splat(to - from + i32.MIN_VALUE)
  let matched = 0
  for (let at = 0; at < count; at += 64) {
    let found: u64 = 0
    for (let part = 0; part < 64 && at + part < count; part += 16) {
      found |= (inRange(terms.address(at + part), start, length) as u64) << (part as u64)
    }
    if (count - at < 64) found &= ~(u64.MAX_VALUE << ((count - at) as u64))
    const end = matched + (popcnt(found) as i32)
    // Four at a time, wanted or not, since the loop's end would be mispredicted.
    for (let next = matched; next < end; next += 4) {
      const second = found & (found - 1)
      const third = second & (second - 1)
      const fourth = third & (third - 1)
      out[next] = at + (ctz(found) as i32)
      out[next + 1] = at + (ctz(second) as i32)
      out[next + 2] = at + (ctz(third) as i32)
      out[next + 3] = at + (ctz(fourth) as i32)
      found = fourth & (fourth - 1)
    }
    matched = end
  }
  return matched
}

/** For few hits: gallops from one to the next and passes over the postings between. */
function skipToHits(hits: Ints, hitCount: i32, out: Ints): i32 {
  const docs = block.docs
  const terms = block.terms
  const count = block.count
  let matched = 0
  for (let hit = 0, at = 0; hit < hitCount && at < count; hit++) {
    const doc = hits[hit]
    if (docs[at] < doc) {
      let stride = 32
      for (; at + stride < count && docs[at + stride] < doc; stride *= 2) at += stride
      at = lowerBound(docs, doc, at, min(count, at + stride))
    }
    for (; at < count && docs[at] === doc; at++) if (terms[at] >= from && terms[at] < to) out[matched++] = at
  }
  return matched
}

export function match(hits: Hits): i32 {
  const count = block.count
  const out = space.room(count)
  const allTerms = to - from === block.vocabulary.size
  let matched: i32
  if (hits.count < count / (allTerms ? SKIP_COST : SKIP_COST_IN_TERMS))
    matched = skipToHits(hits.docs(), hits.count, out)
  else if (allTerms) matched = scanDocs(block.docs, 0, count, hits.bits, out)
  else matched = keepHits(block.docs, hits.bits, out, scanTerms(block.terms, count, out))
  matches = out
  matchCount = dense ? matched : keepSelected(block.terms, kinds, out, matched)
  return matchCount
}

/** The same for the postings `start..end`, of a selection that covers its block. */
export function matchPostings(hits: Hits, start: i32, end: i32): i32 {
  matches = space.room(end - start)
  matchCount = scanDocs(block.docs, start, end, hits.bits, matches)
  return matchCount
}
