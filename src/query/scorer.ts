/** The ranking formula. docs/ranking.md explains it. */
import { rankOf } from '../codec/bits.js'
import { LENGTHS } from '../codec/lengths.js'
import { frequencyOf, lengthCodeOf, MAX_POSITION, positionOf } from '../store/decoded-block.js'
import type { Visibility } from '../store/visibility.js'
import type { Hits } from './hits.js'
import { editsOfKind, isWholeKind, type Selection } from './selection.js'
import { EDITS_SHIFT, editsOf, FIELD_SHIFT, FILLS, LEADS, MAX_EDITS, PLACED, POSITION, START, WHOLE } from './trail.js'

const K1 = 1.2
const B = 0.5
/** What a word is worth when only its beginning was typed. */
const COMPLETION = 0.35
/** Bonuses, as shares of a word's score: for continuing the start of a field, and for following the last word. */
const LEADING = 1
const NEAR = 0.5
/** Multiplies the score of a document with a field that equals the query. */
const EQUAL = 4

export const liftOf = (boost: number): number => 1 + Math.log10(1 + Math.min(Math.max(0, boost), Number.MAX_VALUE))

export class Scorer {
  private readonly documents: number
  private readonly weights: Float64Array
  /** BM25's length term, by field and coded length. */
  private readonly norms: Float64Array
  private readonly lifts: Float64Array | undefined

  constructor(weights: number[], { count, totals }: Visibility, lifts: Float64Array | undefined) {
    this.documents = count
    this.weights = Float64Array.from(weights)
    this.lifts = lifts
    this.norms = new Float64Array(weights.length * 256)
    for (let field = 0; field < weights.length; field++) {
      const average = totals.words[field] / totals.docs[field]
      for (let code = 0; code < 256; code++)
        this.norms[field * 256 + code] = K1 * (1 - B + (B * LENGTHS[code]) / average)
    }
  }

  /** `holders` sums the documents of every word a query word stands for: a prefix scores as one term. */
  rarity(holders: number): number {
    const held = Math.min(holders, this.documents)
    return Math.log(2 + (this.documents - held + 0.5) / (held + 0.5))
  }

  /** For each matched posting, what it would add to its hit, before rarity, and the hit's trail after it. */
  weigh(
    selection: Selection,
    matches: Int32Array,
    count: number,
    before: Hits,
    gains: Float64Array,
    trails: Int32Array,
  ): void {
    const { weights, norms } = this
    const { block, kinds } = selection
    const { docs, terms, details } = block
    const { fields } = block.vocabulary
    const { bits, trails: earlier } = before
    const ranks = earlier ? before.ranks : bits
    for (let at = 0; at < count; at++) {
      const posting = matches[at]
      const term = terms[posting]
      const field = fields[term]
      const whole = isWholeKind(kinds[term])
      const frequency = frequencyOf(details[posting])
      const length = lengthCodeOf(details[posting])
      const trail = earlier ? earlier[rankOf(bits, ranks, docs[posting])] : START
      let position = positionOf(details[posting])
      let leads = position === 0
      let bonus = 1
      if ((trail & PLACED) !== 0) {
        const last = trail & POSITION
        const together = ((trail >>> FIELD_SHIFT) & 255) === field && position < MAX_POSITION
        const leading = together && (trail & LEADS) !== 0
        // Only first occurrences are at hand: a word the query repeats is taken to be where the query has it.
        if (leading && position <= last && frequency > 1) position = last + 1
        leads = leading && position === last + 1
        if (together && position !== last) bonus += NEAR / (position > last ? position - last : last - position + 1)
      }
      if (leads) bonus += LEADING
      const allWhole = whole && (trail & WHOLE) !== 0
      const saturation = (frequency * (K1 + 1)) / (frequency + norms[field * 256 + length])
      gains[at] = weights[field] * saturation * (whole ? 1 : COMPLETION) * bonus
      trails[at] =
        position |
        (field << FIELD_SHIFT) |
        PLACED |
        (leads ? LEADS : 0) |
        (allWhole ? WHOLE : 0) |
        (leads && allWhole && length === position + 1 ? FILLS : 0) |
        (Math.min(MAX_EDITS, editsOf(trail) + editsOfKind(kinds[term])) << EDITS_SHIFT)
    }
  }

  /** A hit's score. Exact hits score 1 or more, and each typo puts a hit in the next half below. */
  finish(doc: number, sum: number, trail: number): number {
    const text = 1 + ((trail & FILLS) !== 0 ? sum * EQUAL : sum)
    const score = this.lifts ? text * this.lifts[doc] : text
    return editsOf(trail) === 0 ? score : (2 - 1 / score) / (1 << editsOf(trail))
  }
}
