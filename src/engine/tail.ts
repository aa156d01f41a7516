import { Analyser } from '../build/analyser.js'
import { createTermTable } from '../build/term-table.js'
import { asBuffer } from '../codec/arrays.js'
import { ByteWriter } from '../codec/bytes.js'
import type { Key } from '../codec/keys.js'
import { vocabularyOf } from '../codec/vocabulary.js'
import { type Address, kernels } from '../kernels/kernels.js'
import { withTemporaries } from '../kernels/memory.js'
import type { Layout } from '../schema/layout.js'
import type { MemoryTail } from '../store/reader.js'

/** A text that outgrows the first gets room for the second at once: that is free until used, and each move stalls queries. */
const SMALL_BYTES = 128 * 1024
const USUAL_BYTES = 5 * 1024 * 1024

/** The documents written since a flush: their text, and for each block their postings. */
export class Tail implements MemoryTail {
  readonly first: number
  readonly address: Address
  postingCount = 0
  private readonly table: Address
  private readonly analyser: Analyser
  private readonly text = new ByteWriter(4096)
  private readonly lineStarts = [0]

  constructor(first: number, layout: Layout, lows: Key[]) {
    this.first = first
    this.table = createTermTable(lows)
    this.address = kernels.createTail(this.table)
    this.analyser = new Analyser(layout, this.table)
  }

  /** The JSON of its documents, each ended by a newline. */
  get lines(): Uint8Array {
    return this.text.bytes.subarray(0, this.text.length)
  }

  /** Adds the next document. Returns its coded field lengths, valid until the next call. */
  add(document: object, json: string): Uint8Array {
    this.analyser.analyse(document)
    this.postingCount += kernels.appendToTail(this.address, this.first + this.lineStarts.length - 1)
    if (this.text.length > SMALL_BYTES) this.text.reserve(USUAL_BYTES - this.text.length)
    this.text.line(json)
    this.lineStarts.push(this.text.length)
    return this.analyser.lengths
  }

  json(doc: number): string {
    const line = doc - this.first
    return asBuffer(this.text.bytes).toString('utf8', this.lineStarts[line], this.lineStarts[line + 1] - 1)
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
