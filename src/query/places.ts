/** Phrases and NEAR: a word counts only where it lies as its link demands from the word before. */
import { withRoom } from '../codec/arrays.js'
import type { DecodedBlock } from '../store/decoded-block.js'
import type { Hits, Places } from './hits.js'
import type { Matches } from './match.js'
import type { Link } from './terms.js'

/** A place is a field and a position in one number. Fields lie further apart than any link reaches. */
const FIELD_STRIDE = 2 ** 31

/** Collects where a word matched, in any order of documents. */
export class PlaceCollector {
  private docs: Int32Array = new Int32Array(0)
  private places: Float64Array = new Float64Array(0)
  private count = 0

  reset(): this {
    this.count = 0
    return this
  }

  add(doc: number, place: number): void {
    if (this.count === this.docs.length) {
      this.docs = withRoom(this.docs, this.count + 1024, 2)
      this.places = withRoom(this.places, this.docs.length)
    }
    this.docs[this.count] = doc
    this.places[this.count++] = place
  }

  /** Groups the places by hit. `hits` must be the documents that were added. */
  finish(hits: Hits): Places {
    const { docs, count } = this
    const starts = new Int32Array(hits.count + 2)
    for (let at = 0; at < count; at++) {
      docs[at] = hits.slotOf(docs[at])
      starts[docs[at] + 2]++
    }
    for (let slot = 2; slot < starts.length; slot++) starts[slot] += starts[slot - 1]
    const places = new Float64Array(count)
    for (let at = 0; at < count; at++) places[starts[docs[at] + 1]++] = this.places[at]
    for (let slot = 0; slot < hits.count; slot++) {
      let at = starts[slot] + 1
      while (at < starts[slot + 1] && places[at - 1] <= places[at]) at++
      if (at < starts[slot + 1]) places.subarray(starts[slot], starts[slot + 1]).sort()
    }
    return { starts, places }
  }
}

function follows(place: number, { least, most }: Link, { starts, places }: Places, slot: number): boolean {
  const end = starts[slot + 1]
  let low = starts[slot]
  for (let high = end; low < high; ) {
    const middle = (low + high) >>> 1
    if (places[middle] < place - most) low = middle + 1
    else high = middle
  }
  // A word is not near itself.
  while (low < end && places[low] === place) low++
  return low < end && places[low] <= place - least
}

/** Keeps the matches that satisfy `link`, if there is one, and tells `collector` where they do. */
export function keepLinked(
  block: DecodedBlock,
  matches: Matches,
  before: Hits,
  link?: Link,
  collector?: PlaceCollector,
): void {
  const { docs, terms, positionStarts, positions } = block
  const { fields } = block.vocabulary
  const { postings } = matches
  let kept = 0
  for (let at = 0; at < matches.count; at++) {
    const posting = postings[at]
    const base = fields[terms[posting]] * FIELD_STRIDE
    const slot = link ? before.slotOf(docs[posting]) : 0
    let linked = false
    for (let occurrence = positionStarts[posting]; occurrence < positionStarts[posting + 1]; occurrence++) {
      const place = base + positions[occurrence]
      if (link && !follows(place, link, before.places as Places, slot)) continue
      linked = true
      if (!collector) break
      collector.add(docs[posting], place)
    }
    if (linked) postings[kept++] = posting
  }
  matches.count = kept
}
