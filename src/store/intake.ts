import { type BlockEntry, postingsIn, totalPostings } from './manifest.js'

/** Where it has the choice, a query adds about this share of the index's postings to the cache: at least one block. */
const SHARE = 1 / 256

/**
 * Decides which blocks a query keeps, of those that it needs only for a moment. Keeping one costs several times as much
 * as decoding it in passing, mostly for fresh memory, so no one keystroke should pay for a whole letter.
 */
export class Intake {
  private taken = 0
  private limit = { blocks: [] as BlockEntry[], postings: 0 }
  /** By id: blocks that some query counted in passing, and those that this one scored so. */
  private readonly counted = new Set<number>()
  private scored: number[] = []

  beginQuery(): void {
    this.taken = 0
    if (this.scored.length > 0) this.scored = []
  }

  /** For a block whose words are only counted. The first time it is never kept. */
  keepsCounted(blocks: BlockEntry[], index: number): boolean {
    const { id } = blocks[index]
    if (this.counted.has(id) && this.hasRoom(blocks)) return this.take(blocks[index])
    this.counted.add(id)
    return false
  }

  /** For a block of which one word is scored. A query decodes it twice at most. */
  keepsScored(blocks: BlockEntry[], index: number): boolean {
    const { id } = blocks[index]
    if (this.scored.includes(id) || this.hasRoom(blocks)) return this.take(blocks[index])
    this.scored.push(id)
    return false
  }

  forget(id: number): void {
    this.counted.delete(id)
  }

  private hasRoom(blocks: BlockEntry[]): boolean {
    if (this.limit.blocks !== blocks) this.limit = { blocks, postings: SHARE * totalPostings(blocks) }
    return this.taken <= this.limit.postings
  }

  private take({ id, runs }: BlockEntry): true {
    this.taken += postingsIn(runs)
    this.forget(id)
    return true
  }
}
