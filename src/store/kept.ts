import { type Bits, createBits, rankDirectory, rankOf, setBit } from '../codec/bits.js'
import type { Revisions } from './revisions.js'

/** The documents that history still needs: those alive, or dead since after version `horizon`. */
export class KeptDocuments {
  readonly horizon: number
  readonly bits: Bits
  private readonly ranks: Int32Array

  constructor(revisions: Revisions, horizon: number) {
    this.horizon = horizon
    this.bits = createBits(revisions.count + 1)
    this.bits.set(revisions.live.subarray(0, this.bits.length))
    for (const doc of revisions.diedBetween(horizon, revisions.version)) setBit(this.bits, doc)
    this.ranks = rankDirectory(this.bits)
  }

  get count(): number {
    return this.ranks[this.bits.length]
  }

  countIn(first: number, end: number): number {
    return rankOf(this.bits, this.ranks, end) - rankOf(this.bits, this.ranks, first)
  }
}
