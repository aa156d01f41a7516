import { Analyser } from '../build/analyser.js'
import { createTermTable } from '../build/term-table.js'
import type { Key } from '../codec/keys.js'
import { vocabularyOf } from '../codec/vocabulary.js'
import { type Address, kernels } from '../kernels/kernels.js'
import { withTemporaries } from '../kernels/memory.js'
import type { Layout } from '../schema/layout.js'

/** The postings of some documents in memory, a list for each block. */
export class PostingLists {
  postingCount = 0
  readonly address: Address
  private readonly table: Address
  private readonly analyser: Analyser

  constructor(layout: Layout, lows: Key[]) {
    this.table = createTermTable(lows)
    this.address = kernels.createTail(this.table)
    this.analyser = new Analyser(layout, this.table)
  }

  /** Numbers must ascend. Returns the document's coded field lengths, valid until the next call. */
  index(document: object, number: number): Uint8Array {
    this.analyser.analyse(document)
    this.postingCount += kernels.appendToTail(this.address, number)
    return this.analyser.lengths
  }

  /** Those of the documents `from..to`, as a temporary. Zero if there are none. */
  postings(block: number, from: number, to: number): Address {
    return kernels.tailPostings(this.address, block, from, to)
  }

  postingsIn(block: number): number {
    return kernels.tailLength(this.address, block)
  }

  /** Follows a split: `lows` must include all the earlier ones. */
  divideAt(lows: Key[]): void {
    withTemporaries(() => kernels.divideTail(this.address, vocabularyOf(lows)))
  }

  destroy(): void {
    kernels.destroyTail(this.address)
    kernels.destroyTermTable(this.table)
  }
}
