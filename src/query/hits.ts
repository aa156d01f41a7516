import { type Bits, countBits, hasBit, listBits, rankDirectory, rankOf } from '../codec/bits.js'
import { isBetter, START } from './trail.js'

/** Where each hit's last word occurs: `places[starts[slot]..starts[slot + 1]]`, ascending. */
export interface Places {
  starts: Int32Array
  places: Float64Array
}

/** A typed stretch of the query and the words it was taken for. */
export interface Correction {
  start: number
  end: number
  text: string
  /** Whether the words were known beforehand, as when a space is added or dropped. */
  respelled: boolean
}

let created = 0

/** The documents that match so far. A hit's slot is its place among them. Never changed once built. */
export class Hits {
  /** Names these hits in the keys of those derived from them. */
  readonly id = ++created
  readonly bits: Bits
  readonly count: number
  /** By slot. Both are missing until a word has matched. */
  scores: Float64Array | undefined
  trails: Int32Array | undefined
  places: Places | undefined
  /** Kept only while a single document is followed through a query. */
  corrections: Correction[] | undefined
  private listed: Int32Array | undefined
  private ranked: Int32Array | undefined

  constructor(bits: Bits, count = countBits(bits)) {
    this.bits = bits
    this.count = count
  }

  get docs(): Int32Array {
    this.listed ??= listBits(this.bits, this.count)
    return this.listed
  }

  get ranks(): Int32Array {
    this.ranked ??= rankDirectory(this.bits)
    return this.ranked
  }

  get byteSize(): number {
    return this.bits.length * 8 + this.count * (this.scores ? 16 : 4) + (this.places?.places.length ?? 0) * 12
  }

  slotOf(doc: number): number {
    return rankOf(this.bits, this.ranks, doc)
  }

  /** Gives each hit a score and a trail, for the caller to fill. */
  allocate(): { scores: Float64Array; trails: Int32Array } {
    this.scores = new Float64Array(this.count)
    this.trails = new Int32Array(this.count).fill(START)
    return { scores: this.scores, trails: this.trails }
  }
}

export const NO_HITS = new Hits(new Int32Array(0), 0)

/** A document in several of `alternatives` keeps its best score. */
export function unite(alternatives: Hits[]): Hits {
  const parts = alternatives.filter((part) => part.count > 0)
  if (parts.length <= 1) return parts[0] ?? NO_HITS
  const bits = parts[0].bits.slice()
  for (const part of parts.slice(1)) for (let at = 0; at < bits.length; at++) bits[at] |= part.bits[at]
  const united = new Hits(bits)
  const { scores, trails } = united.allocate()
  scores.fill(-1)
  for (const part of parts) {
    const { docs } = part
    for (let from = 0; from < part.count; from++) {
      const slot = united.slotOf(docs[from])
      const score = part.scores?.[from] ?? 0
      const trail = part.trails?.[from] ?? START
      if (scores[slot] >= 0 && !isBetter(score, trail, scores[slot], trails[slot])) continue
      scores[slot] = score
      trails[slot] = trail
      united.corrections = part.corrections
    }
  }
  return united
}

export function subtract(hits: Hits, unwanted: Hits): Hits {
  if (unwanted.count === 0) return hits
  const rest = new Hits(hits.bits.map((word, at) => word & ~unwanted.bits[at]))
  rest.corrections = hits.corrections
  if (!hits.scores || !hits.trails) return rest
  const { scores, trails } = rest.allocate()
  for (let from = 0, slot = 0; from < hits.count; from++) {
    if (!hasBit(rest.bits, hits.docs[from])) continue
    scores[slot] = hits.scores[from]
    trails[slot++] = hits.trails[from]
  }
  return rest
}
