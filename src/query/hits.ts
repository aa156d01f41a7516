import type { Bits } from '../codec/bits.js'
import { type Address, kernels } from '../kernels/kernels.js'
import { intAt, intsAt, setIntAt } from '../kernels/memory.js'
import { Resource, type Scope } from '../kernels/resource.js'
import type { DecodedBlock } from '../store/decoded-block.js'

/** The fields of a Hits record of the kernels. */
const COUNT = 0
const CELLS = 1
const BITS = 2
/** Bits are kept in cells of this many documents. */
export const CELL = 128

/** A typed stretch of the query and the words it was taken for. */
export interface Correction {
  start: number
  end: number
  text: string
  /** Whether the words were known beforehand, as when a space is added or dropped. */
  respelled: boolean
}

let created = 0

/** The documents that match so far, with their scores. Never changed once built. It needs an owner at once. */
export class Hits extends Resource {
  /** Names these hits in the keys of those derived from them. */
  readonly id = ++created
  readonly address: Address
  /** Kept only while a single document is followed through a query. */
  corrections: Correction[] | undefined

  /** The block of a frequent word, from which the hits are scored on demand. */
  private readonly source: DecodedBlock | undefined

  constructor(address: Address, source?: DecodedBlock) {
    super()
    this.source = source?.retain()
    this.address = address
  }

  /** Unscored hits out of `cells` cells. */
  static of(bits: Bits, cells: number): Hits {
    const hits = new Hits(kernels.createHits(cells))
    hits.bits.set(bits)
    kernels.countHits(hits.address)
    return hits
  }

  static single(doc: number, cells: number): Hits {
    const hits = new Hits(kernels.createHits(cells))
    setIntAt(hits.bitsAddress, doc >>> 5, 1 << doc)
    setIntAt(hits.address, COUNT, 1)
    return hits
  }

  get count(): number {
    return intAt(this.address, COUNT)
  }

  /** With what they keep alive. */
  get byteSize(): number {
    return kernels.hitsBytes(this.address) + (this.source?.cachedBytes ?? 0)
  }

  get cells(): number {
    return intAt(this.address, CELLS)
  }

  get bitsAddress(): Address {
    return intAt(this.address, BITS)
  }

  get bits(): Bits {
    return intsAt(this.bitsAddress, (this.cells * CELL) / 32)
  }

  /** Ascending. A hit's slot is its place here. */
  get docs(): Int32Array {
    return intsAt(kernels.docsOfHits(this.address), this.count)
  }

  protected destroy(): void {
    kernels.destroyHits(this.address)
    this.source?.release()
  }
}

export const NO_HITS = new Hits(kernels.createHits(0)).retain()

/** A document in both keeps its better score; at a tie, the first. */
export function unite(scope: Scope, a: Hits, b: Hits): Hits {
  if (a.count === 0 || b.count === 0) return a.count === 0 ? b : a
  const united = scope.hold(new Hits(kernels.combineHits(a.address, b.address, false)))
  if (a.corrections) united.corrections = kernels.outranks(b.address, a.address) ? b.corrections : a.corrections
  return united
}

export function subtract(scope: Scope, hits: Hits, unwanted: Hits): Hits {
  if (unwanted.count === 0) return hits
  const rest = scope.hold(new Hits(kernels.combineHits(hits.address, unwanted.address, true)))
  rest.corrections = hits.corrections
  return rest
}
