/** The counting scan of a keystroke: the total, and the hits of each word. It scores nothing. */
import { withRoom } from '../codec/arrays.js'
import { type Bits, popCount } from '../codec/bits.js'
import type { DecodedBlock } from '../store/decoded-block.js'
import type { Hits } from './hits.js'
import type { Matches } from './match.js'
import type { Scan } from './scan.js'
import type { Selection } from './selection.js'
import { stepMatches } from './step-matches.js'
import type { Step } from './terms.js'

let marked: Bits = new Int32Array(0)
let counts: Int32Array = new Int32Array(0)
let lastDocs: Int32Array = new Int32Array(0)

function markAll({ docs, count }: DecodedBlock, bits: Bits): void {
  for (let at = 0; at < count; at++) bits[docs[at] >>> 5] |= 1 << docs[at]
}

function countCommon(a: Bits, b: Bits): number {
  let count = 0
  for (let at = 0; at < b.length; at++) count += popCount(a[at] & b[at])
  return count
}

/** Returns how many documents are new to `bits`. */
function tally({ docs, terms, wordOf }: DecodedBlock, { postings, count }: Matches, bits: Bits): number {
  const [byWord, last] = [counts, lastDocs]
  let added = 0
  for (let at = 0; at < count; at++) {
    const doc = docs[postings[at]]
    const word = wordOf[terms[postings[at]]]
    if (last[word] !== doc) byWord[word]++
    last[word] = doc
    const seen = bits[doc >>> 5]
    bits[doc >>> 5] = seen | (1 << doc)
    added += ~(seen >>> doc) & 1
  }
  return added
}

/** Counts over the selections of one step. Only one may be in use at a time. */
export class WordCounter {
  private readonly scan: Scan
  private readonly before: Hits
  private readonly step: Step
  private added = 0
  /** Whether documents were marked without being counted, or checked for being hits. */
  private markedBlindly = false

  constructor(scan: Scan, before: Hits, step: Step) {
    this.scan = scan
    this.before = before
    this.step = step
    marked = withRoom(marked, before.bits.length).fill(0, 0, before.bits.length)
  }

  /** The documents that hold any of the words counted. */
  get total(): number {
    return this.markedBlindly ? countCommon(marked, this.before.bits) : this.added
  }

  /** The hits of each selected word, at the word's first term. Valid until the next call. */
  count(selection: Selection): Int32Array {
    const { block, from, to, dense } = selection
    if (this.before === this.scan.everything && dense && to - from === block.vocabulary.size) {
      markAll(block, marked)
      this.markedBlindly = true
      return selection.counts
    }
    counts = withRoom(counts, to).fill(0, from, to)
    lastDocs = withRoom(lastDocs, to).fill(-1, from, to)
    this.added += tally(block, stepMatches(selection, this.before, this.step), marked)
    return counts
  }
}
