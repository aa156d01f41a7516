import { type Bits, clearBit, hasBit, setBit, wordsFor } from '../codec/bits.js'
import type { FieldTotals, Revisions } from './revisions.js'

/** The documents a query may see, and their statistics. */
export interface Visibility {
  bits: Bits
  count: number
  totals: FieldTotals
  /** Whether these are the live documents. If so, it is valid only until the next write. */
  latest: boolean
}

export function liveDocuments(revisions: Revisions): Visibility {
  const { live, liveCount, totals, count } = revisions
  return { bits: live.subarray(0, wordsFor(count)), count: liveCount, totals, latest: true }
}

/** Every revision that was alive at some version from `from` to `to`. It takes a step for each change since. */
export function documentsBetween(revisions: Revisions, from: number, to: number): Visibility {
  const { live, lengths, deaths, deathLog } = revisions
  const bits = live.slice(0, wordsFor(revisions.count))
  const totals = revisions.totals.clone()
  const end = revisions.firstBornAfter(to)
  let count = revisions.liveCount
  for (let doc = end; doc < revisions.count; doc++) {
    if (!hasBit(bits, doc)) continue
    clearBit(bits, doc)
    totals.add(lengths, doc, -1)
    count--
  }
  for (let at = revisions.deathsUpTo(from); at < deathLog.length; at++) {
    const doc = deathLog[at]
    // One that a later document of the same write replaced was never alive.
    if (doc >= end || (deaths[doc] <= to && deaths[doc] === revisions.birthOf(doc))) continue
    setBit(bits, doc)
    totals.add(lengths, doc, 1)
    count++
  }
  return { bits, count, totals, latest: false }
}
