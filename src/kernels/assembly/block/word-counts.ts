/** How many documents of some set hold each word of a block. */
import { Bytes, Growing, Ints } from '../memory'
import { bitOf, lowerBound, setBit } from '../sets'
import { Block } from './block'

/** A binary search for one document costs as much as scanning this many postings. */
const SEARCH_COST = 32

/** For each word, the last document counted: a word in two fields of a document counts once. */
const lastDocs = new Growing<i32>()
/** All zero between calls. */
const recentlyDead = new Growing<u8>()
const otherCounts = new Growing<i32>()

export function forgetLastDocs(from: i32, to: i32): Ints {
  return lastDocs.room(to).fill(0xff, from, to)
}

function tally(block: Block, from: i32, to: i32, bits: Bytes, counts: Ints, step: i32, last: Ints): void {
  const docs = block.docs
  const terms = block.terms
  const wordOf = block.wordOf
  for (let at = from; at < to; at++) {
    const doc = docs[at]
    if (bitOf(bits, doc) === 0) continue
    const word = wordOf[terms[at]]
    counts[word] += step & -i32(last[word] !== doc)
    last[word] = doc
  }
}

function subtractDeaths(block: Block, deaths: Ints, deathCount: i32, dead: Bytes, last: Ints): void {
  const counted = block.counted
  for (let at = 0; at < deathCount; at++) setBit(dead, deaths[at])
  if (deathCount * SEARCH_COST > counted) tally(block, 0, counted, dead, block.liveCounts, -1, last)
  else {
    for (let at = 0; at < deathCount; at++) {
      const from = lowerBound(block.docs, deaths[at], 0, counted)
      let to = from
      while (to < counted && block.docs[to] === deaths[at]) to++
      if (to > from) tally(block, from, to, dead, block.liveCounts, -1, last)
    }
  }
  for (let at = 0; at < deathCount; at++) dead[deaths[at] >>> 3] = 0
}

/** Brings the block's live counts up to date, given the `deaths` since the last call. `live` has `liveBytes`. */
export function countLive(block: Block, live: Bytes, liveBytes: i32, deaths: Ints, deathCount: i32): Ints {
  const size = block.vocabulary.size
  const last = forgetLastDocs(0, size)
  if (deathCount > block.counted) {
    block.counted = 0
    block.liveCounts.fill(0, 0, size)
  } else if (deathCount > 0) subtractDeaths(block, deaths, deathCount, recentlyDead.room(liveBytes), last)
  tally(block, block.counted, block.count, live, block.liveCounts, 1, last)
  block.counted = block.count
  return block.liveCounts
}

/** Valid until the next call. */
export function countAmong(block: Block, bits: Bytes): Ints {
  const size = block.vocabulary.size
  const counts = otherCounts.room(size).fill(0, 0, size)
  tally(block, 0, block.count, bits, counts, 1, forgetLastDocs(0, size))
  return counts
}
