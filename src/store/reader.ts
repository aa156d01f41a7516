import type { KeyRange } from '../codec/keys.js'
import { mergeVocabularies } from '../codec/merge-vocabularies.js'
import { type PostingSource, RunReader } from '../codec/run.js'
import type { Vocabulary } from '../codec/vocabulary.js'
import { type Cache, CachedMap } from './cache.js'
import { DecodedBlock } from './decoded-block.js'
import { type BlockEntry, blockOf, postingsIn, type RunEntry } from './manifest.js'
import type { Revisions } from './revisions.js'
import type { Store } from './store.js'

/** Documents that are written but not yet flushed. */
export interface MemoryTail {
  readonly first: number
  /** The postings in a block of the documents `from..to`, if there are any. */
  postings(block: number, from: number, to: number): PostingSource | undefined
  /** Visits its terms from the `first` one met on, and returns how many it has. */
  termsFrom(first: number, visit: (bytes: Uint8Array, start: number, end: number) => void): number
  json(doc: number): string
}

/** An index as queries see it: the committed files with the memory tails behind them, through a cache. */
export class Reader {
  readonly store: Store
  readonly revisions: Revisions
  readonly cache: Cache
  /** Oldest first. Together they hold every document from `manifest.docs` on. */
  readonly tails: readonly MemoryTail[]
  /** How often each block was scanned since its runs were last merged, by block id. */
  readonly scans = new Map<number, number>()
  private readonly decoded: CachedMap<number, DecodedBlock>

  constructor(store: Store, revisions: Revisions, tails: readonly MemoryTail[], cache: Cache) {
    this.tails = tails
    this.store = store
    this.revisions = revisions
    this.cache = cache
    this.decoded = new CachedMap(cache)
  }

  get blocks(): BlockEntry[] {
    return this.store.manifest.blocks
  }

  /** The indexes of the first block that overlaps `range`, and of the one after the last. */
  blocksIn({ low, high }: KeyRange): [from: number, to: number] {
    const { blocks } = this
    const from = blockOf(blocks, low)
    let to = from + 1
    while (to < blocks.length && blocks[to].low < high) to++
    return [from, to]
  }

  /** The block, up to date with every visible write. */
  block(index: number, withPositions = false): DecodedBlock {
    const { id } = this.blocks[index]
    this.scans.set(id, (this.scans.get(id) ?? 0) + 1)
    const cached = this.decoded.get(id)
    const usable = cached && (cached.hasPositions || !withPositions)
    return this.update(index, usable ? cached : new DecodedBlock(withPositions))
  }

  /** Lets a cached block take its postings from the tails while they last, which is cheaper than from a run. */
  refresh(index: number): void {
    const cached = this.decoded.get(this.blocks[index].id)
    if (cached) this.update(index, cached)
  }

  /** The terms of a block, without decoding or caching its postings. Some may have only dead documents. */
  vocabulary(index: number): Vocabulary {
    const cached = this.decoded.get(this.blocks[index].id)
    if (cached?.docLimit === this.revisions.count) return cached.vocabulary
    const sources = this.sources(index, this.blocks[index].runs, 0)
    return mergeVocabularies(sources.map((source) => source.vocabulary)).vocabulary
  }

  json(doc: number): string {
    const tail = doc < this.store.manifest.docs ? undefined : this.tails.findLast(({ first }) => first <= doc)
    return tail ? tail.json(doc) : this.store.readDocument(doc)
  }

  forget(blockId: number): void {
    this.decoded.delete(blockId)
    this.scans.delete(blockId)
  }

  close(): void {
    this.decoded.clear()
  }

  private update(index: number, known: DecodedBlock): DecodedBlock {
    const { count } = this.revisions
    if (known.docLimit === count) return known
    const { id, runs } = this.blocks[index]
    const unseen = runs.filter((run) => run.end > known.docLimit)
    // A merged run repeats what the block has already; past a point, starting over is less work.
    if (unseen[0]?.first < known.docLimit && postingsIn(unseen) * 4 > known.count) {
      return this.update(index, new DecodedBlock(known.hasPositions))
    }
    const sources = this.sources(index, unseen, known.docLimit)
    const size = known.docLimit === 0 ? -1 : known.byteSize
    if (sources.length > 0) known.append(sources, this.revisions)
    known.docLimit = count
    if (known.byteSize !== size) this.decoded.set(id, known, known.byteSize)
    return known
  }

  private sources(index: number, runs: RunEntry[], from: number): PostingSource[] {
    const sources: PostingSource[] = runs.map((run) => new RunReader(this.store.postings.read(run), run.first))
    const unflushed = Math.max(from, this.store.manifest.docs)
    for (const tail of this.tails) {
      const postings = tail.postings(index, unflushed, this.revisions.count)
      if (postings) sources.push(postings)
    }
    return sources
  }
}
