import { withRoom } from '../codec/arrays.js'
import type { Hits } from './hits.js'
import { type Matches, match } from './match.js'
import { keepLinked, type PlaceCollector } from './places.js'
import type { Scan } from './scan.js'
import { type Selection, selections } from './selection.js'
import type { Step } from './terms.js'

export function stepSelections(scan: Scan, step: Step): Generator<Selection> {
  return selections(scan, step.ranges(), step.field, step.link !== undefined || step.linked)
}

/** The postings of `selection` by which `step` continues a hit of `before`. */
export function stepMatches(selection: Selection, before: Hits, step: Step, collector?: PlaceCollector): Matches {
  const matches = match(selection, before)
  if (step.link || collector) keepLinked(selection.block, matches, before, step.link, collector)
  return matches
}

/** Matches with what each would make of its hit. Valid until the next are weighed. */
export interface WeighedMatches extends Matches {
  gains: Float64Array
  trails: Int32Array
}

let gains: Float64Array = new Float64Array(0)
let trails: Int32Array = new Int32Array(0)

export function weigh(scan: Scan, selection: Selection, { postings, count }: Matches, before: Hits): WeighedMatches {
  gains = withRoom(gains, count)
  trails = withRoom(trails, count)
  scan.scorer.weigh(selection, postings, count, before, gains, trails)
  return { postings, count, gains, trails }
}
