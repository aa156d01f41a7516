/** The block scan: which postings of a selection belong to documents that are hits so far. */
import { lowerBound, withRoom } from '../codec/arrays.js'
import type { Bits } from '../codec/bits.js'
import type { DecodedBlock } from '../store/decoded-block.js'
import type { Hits } from './hits.js'
import type { Selection } from './selection.js'

/** Skipping to one document costs as much as scanning this many postings. */
const SKIP_COST = 40

/** Indexes of postings, ascending. Valid until the next match. */
export interface Matches {
  postings: Int32Array
  count: number
}

let found: Int32Array = new Int32Array(0)

// The two scans always store and only sometimes advance: whether a posting matches cannot be predicted.

function scanAll({ docs, count }: DecodedBlock, bits: Bits, out: Int32Array): number {
  let matched = 0
  for (let at = 0; at < count; at++) {
    const doc = docs[at]
    out[matched] = at
    matched += (bits[doc >>> 5] >>> doc) & 1
  }
  return matched
}

function scanTerms({ terms, count }: DecodedBlock, from: number, to: number, out: Int32Array): number {
  let matched = 0
  for (let at = 0; at < count; at++) {
    const term = terms[at]
    out[matched] = at
    matched += ((from - 1 - term) & (term - to)) >>> 31
  }
  return matched
}

function keepHits({ docs }: DecodedBlock, bits: Bits, out: Int32Array, count: number): number {
  let kept = 0
  for (let at = 0; at < count; at++) {
    const doc = docs[out[at]]
    out[kept] = out[at]
    kept += (bits[doc >>> 5] >>> doc) & 1
  }
  return kept
}

function keepSelected({ terms }: DecodedBlock, kinds: Uint8Array, out: Int32Array, count: number): number {
  let kept = 0
  for (let at = 0; at < count; at++) {
    out[kept] = out[at]
    kept += kinds[terms[out[at]]] & 1
  }
  return kept
}

/** For few hits: gallops from one to the next and passes over the postings between. */
function skipToHits(
  { docs, terms, count }: DecodedBlock,
  from: number,
  to: number,
  hits: Int32Array,
  out: Int32Array,
): number {
  let matched = 0
  let at = 0
  for (let hit = 0; hit < hits.length && at < count; hit++) {
    const doc = hits[hit]
    if (docs[at] < doc) {
      let stride = 8
      for (; at + stride < count && docs[at + stride] < doc; stride *= 2) at += stride
      at = lowerBound(docs, doc, at, Math.min(count, at + stride))
    }
    for (; at < count && docs[at] === doc; at++) if (terms[at] >= from && terms[at] < to) out[matched++] = at
  }
  return matched
}

export function match({ block, from, to, dense, kinds }: Selection, hits: Hits): Matches {
  found = withRoom(found, block.count + 1)
  let count: number
  if (hits.count * SKIP_COST < block.count) count = skipToHits(block, from, to, hits.docs, found)
  else if (to - from === block.vocabulary.size) count = scanAll(block, hits.bits, found)
  else count = keepHits(block, hits.bits, found, scanTerms(block, from, to, found))
  return { postings: found, count: dense ? count : keepSelected(block, kinds, found, count) }
}
