import { lowerBound } from '../codec/arrays.js'
import type { Depth } from '../codec/run.js'
import { Vocabulary } from '../codec/vocabulary.js'
import { type Address, kernels } from '../kernels/kernels.js'
import { intAt, intsAt, temporaryInts } from '../kernels/memory.js'
import { Resource } from '../kernels/resource.js'

/** The fields of a Block record of the kernels. */
const VOCABULARY = 0
const COUNT = 1
const DOCS = 2
const TERMS = 3
const GROUPED = 4
const GROUPED_DOCS = 5
const COUNTED = 6

/** A block as queries scan it: see kernels/assembly/block/block.ts. It only grows. */
export class DecodedBlock extends Resource {
  readonly address: Address
  readonly depth: Depth
  /** Whether it lasts only until the next block is decoded. */
  readonly isPassing: boolean
  vocabulary: Vocabulary
  /** It holds all postings of the documents below this number. */
  docLimit = 0
  /** What the cache was last told of its size. */
  cachedBytes = 0
  /** The live documents of each word, as of so many deaths. Zero while postings are uncounted. */
  liveCounts: Address = 0
  deathsSeen = 0

  /** Makes temporaries. */
  constructor(depth: Depth, isPassing = false) {
    super()
    this.address = kernels.createBlock(depth, isPassing)
    this.depth = depth
    this.isPassing = isPassing
    this.vocabulary = new Vocabulary(intAt(this.address, VOCABULARY))
  }

  get count(): number {
    return intAt(this.address, COUNT)
  }

  /** Whether it has live counts to correct. */
  get isCounted(): boolean {
    return intAt(this.address, COUNTED) > 0
  }

  get docs(): Int32Array {
    return intsAt(intAt(this.address, DOCS), this.count)
  }

  get terms(): Int32Array {
    return intsAt(intAt(this.address, TERMS), this.count)
  }

  /** No posting before the one returned is of a document from `doc` on. */
  firstPostingSince(doc: number): number {
    return doc < intAt(this.address, GROUPED_DOCS)
      ? 0
      : lowerBound(this.docs, doc, intAt(this.address, GROUPED), this.count)
  }

  /** Takes the postings of opened runs and tails from `docLimit` on. `lengths` has a byte for each field of each document. */
  append(sources: Address[], lengths: Address, fieldCount: number): void {
    kernels.appendToBlock(
      this.address,
      temporaryInts(sources),
      sources.length,
      this.depth,
      this.docLimit,
      lengths,
      fieldCount,
    )
    const vocabulary = intAt(this.address, VOCABULARY)
    if (vocabulary !== this.vocabulary.address) this.vocabulary = new Vocabulary(vocabulary)
    this.liveCounts = 0
  }

  protected destroy(): void {
    kernels.destroyBlock(this.address)
  }
}
