import { type Bits, createBits, setBit, wordsFor } from '../codec/bits.js'
import { FieldTotals, type Revisions } from './revisions.js'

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

/** Every revision that was alive at some version from `from` to `to`. */
export function documentsBetween(revisions: Revisions, from: number, to: number): Visibility {
  const bits = createBits(revisions.count)
  const totals = new FieldTotals(revisions.fieldCount)
  const end = revisions.firstBornAfter(to)
  let count = 0
  for (let doc = 0; doc < end; doc++) {
    const died = revisions.deaths[doc]
    // One that a later document of the same write replaced was never alive.
    if (died <= from || (died <= to && died === revisions.birthOf(doc))) continue
    setBit(bits, doc)
    totals.add(revisions.lengths, doc, 1)
    count++
  }
  return { bits, count, totals, latest: false }
}
