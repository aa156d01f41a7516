import { withRoom } from '../codec/arrays.js'
import type { Bits } from '../codec/bits.js'
import { fromKey } from '../codec/keys.js'
import type { DecodedBlock } from '../store/decoded-block.js'
import { type Correction, Hits, NO_HITS } from './hits.js'
import { PlaceCollector } from './places.js'
import type { Scan } from './scan.js'
import { stepMatches, stepSelections, type WeighedMatches, weigh } from './step-matches.js'
import type { Step } from './terms.js'
import { editsOf, isBetter } from './trail.js'

/** The best posting of each document so far. An entry counts only while the document's bit is set. */
let bestGains: Float64Array = new Float64Array(0)
let bestTrails: Int32Array = new Int32Array(0)
const collector = new PlaceCollector()

/** Returns how many documents are new to `bits`. */
function keepBest({ docs }: DecodedBlock, { postings, count, gains, trails }: WeighedMatches, bits: Bits): number {
  const [gainOf, trailOf] = [bestGains, bestTrails]
  let added = 0
  for (let at = 0; at < count; at++) {
    const doc = docs[postings[at]]
    const word = bits[doc >>> 5]
    if (((word >>> doc) & 1) === 0) {
      bits[doc >>> 5] = word | (1 << doc)
      added++
    } else if (!isBetter(gains[at], trails[at], gainOf[doc], trailOf[doc])) continue
    gainOf[doc] = gains[at]
    trailOf[doc] = trails[at]
  }
  return added
}

function fillScores(hits: Hits, before: Hits, worth: number): void {
  const { scores, trails } = hits.allocate()
  const { docs } = hits
  const [gainOf, trailOf, earlier] = [bestGains, bestTrails, before.scores]
  for (let slot = 0; slot < docs.length; slot++) {
    const doc = docs[slot]
    scores[slot] = (earlier ? earlier[before.slotOf(doc)] : 0) + worth * gainOf[doc]
    trails[slot] = trailOf[doc]
  }
}

/** Of the words by which the one traced document matches equally well, the first. */
class WordTrace {
  word = ''
  private gain = -1
  private trail = 0

  see({ terms, vocabulary }: DecodedBlock, { postings, count, gains, trails }: WeighedMatches): void {
    for (let at = 0; at < count; at++) {
      const word = fromKey(vocabulary.key(terms[postings[at]]))
      const tied = gains[at] === this.gain && trails[at] === this.trail
      if (this.gain >= 0 && !(tied ? word < this.word : isBetter(gains[at], trails[at], this.gain, this.trail)))
        continue
      this.word = word
      this.gain = gains[at]
      this.trail = trails[at]
    }
  }

  corrections(before: Hits, { typed }: Step): Correction[] {
    const known = before.corrections ?? []
    if (!typed || editsOf(this.trail) === editsOf(before.trails?.[0] ?? 0)) return known
    const { start, end, respelling } = typed
    return [...known, { start, end, text: respelling ?? this.word, respelled: respelling !== undefined }]
  }
}

/**
 * The hits of `before` that also match `step`, each scored by its best posting. A step that is one
 * word of a prefix scores with the `prefixHolders` of the whole prefix.
 */
export function extend(scan: Scan, before: Hits, step: Step, prefixHolders?: number): Hits {
  if (before.count === 0) return NO_HITS
  bestGains = withRoom(bestGains, before.bits.length * 32)
  bestTrails = withRoom(bestTrails, before.bits.length * 32)
  const places = step.linked ? collector.reset() : undefined
  const trace = before.corrections && new WordTrace()
  let bits: Bits | undefined
  let count = 0
  let holders = 0
  for (const selection of stepSelections(scan, step)) {
    holders += selection.holders
    const matches = stepMatches(selection, before, step, places)
    if (matches.count === 0) continue
    const weighed = weigh(scan, selection, matches, before)
    bits ??= new Int32Array(before.bits.length)
    count += keepBest(selection.block, weighed, bits)
    trace?.see(selection.block, weighed)
  }
  if (!bits) return NO_HITS
  const hits = new Hits(bits, count)
  fillScores(hits, before, step.weight * scan.scorer.rarity(prefixHolders ?? holders))
  hits.places = places?.finish(hits)
  hits.corrections = trace?.corrections(before, step)
  return hits
}
