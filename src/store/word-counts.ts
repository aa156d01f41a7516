import { lowerBound, withRoom } from '../codec/arrays.js'
import { type Bits, setBit } from '../codec/bits.js'
import type { Vocabulary } from '../codec/vocabulary.js'
import type { DecodedBlock } from './decoded-block.js'
import type { Revisions } from './revisions.js'
import type { Visibility } from './visibility.js'

/** A binary search for one document costs as much as scanning this many postings. */
const SEARCH_COST = 64

/** For each word, the last document counted: a word in two fields of a document counts once. */
let lastDocs: Int32Array = new Int32Array(0)
/** All zero between calls. */
let recentlyDead: Bits = new Int32Array(0)

function tally(block: DecodedBlock, from: number, to: number, bits: Bits, counts: Int32Array, step: number): void {
  const { docs, terms, wordOf } = block
  const last = lastDocs
  for (let at = from; at < to; at++) {
    const doc = docs[at]
    if (((bits[doc >>> 5] >>> doc) & 1) === 0) continue
    const word = wordOf[terms[at]]
    if (last[word] !== doc) counts[word] += step
    last[word] = doc
  }
}

interface LiveCounts {
  counts: Int32Array
  vocabulary: Vocabulary
  /** How far into the block and into the death log the counts are up to date. */
  postings: number
  deaths: number
}

const liveCounts = new WeakMap<DecodedBlock, LiveCounts>()

function subtractDeaths(block: DecodedBlock, known: LiveCounts, { deathLog, live }: Revisions): void {
  recentlyDead = withRoom(recentlyDead, live.length)
  for (let at = known.deaths; at < deathLog.length; at++) setBit(recentlyDead, deathLog[at])
  if ((deathLog.length - known.deaths) * SEARCH_COST > known.postings) {
    tally(block, 0, known.postings, recentlyDead, known.counts, -1)
  } else {
    for (let at = known.deaths; at < deathLog.length; at++) {
      const from = lowerBound(block.docs, deathLog[at], 0, known.postings)
      let to = from
      while (to < known.postings && block.docs[to] === deathLog[at]) to++
      tally(block, from, to, recentlyDead, known.counts, -1)
    }
  }
  for (let at = known.deaths; at < deathLog.length; at++) recentlyDead[deathLog[at] >>> 5] = 0
}

/**
 * How many visible documents hold each word of the block, at the word's first term. Counts of live
 * documents stay with the block, and catch up with writes when next asked for.
 */
export function wordCounts(block: DecodedBlock, visible: Visibility, revisions: Revisions): Int32Array {
  const { vocabulary } = block
  const deaths = revisions.deathLog.length
  let known = visible.latest ? liveCounts.get(block) : undefined
  if (known?.postings === block.count && known.deaths === deaths && known.vocabulary === vocabulary) return known.counts
  if (known?.vocabulary !== vocabulary || deaths - known.deaths > known.postings) {
    known = { counts: new Int32Array(vocabulary.size), vocabulary, postings: 0, deaths }
    if (visible.latest) liveCounts.set(block, known)
  }
  lastDocs = withRoom(lastDocs, vocabulary.size).fill(-1, 0, vocabulary.size)
  if (known.deaths < deaths) subtractDeaths(block, known, revisions)
  tally(block, known.postings, block.count, visible.bits, known.counts, 1)
  known.postings = block.count
  known.deaths = deaths
  return known.counts
}
