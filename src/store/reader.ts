import { sum, withRoom } from '../codec/arrays.js'
import type { KeyRange } from '../codec/keys.js'
import { COUNTING, type Depth, joinVocabularies, SCORING } from '../codec/run.js'
import type { Vocabulary } from '../codec/vocabulary.js'
import { type Address, kernels } from '../kernels/kernels.js'
import { bytesAt, withTemporaries } from '../kernels/memory.js'
import { type Cache, CachedMap } from './cache.js'
import { extentBytes } from './data-file.js'
import { DecodedBlock } from './decoded-block.js'
import { Intake } from './intake.js'
import { type BlockEntry, blockOf, postingsIn, type RunEntry } from './manifest.js'
import { Mirror } from './mirror.js'
import { PageCache } from './page-cache.js'
import type { Revisions } from './revisions.js'
import type { Store } from './store.js'

/** Documents that are written but not yet flushed. */
export interface MemoryTail {
  readonly first: number
  /** Its postings, in the kernels' memory. */
  readonly address: Address
  postings(block: number, from: number, to: number): Address
  json(doc: number): string
}

export interface DeadPostings {
  /** The postings in a block of the documents from this entry of the death log on: zero if none, missing if unknown. */
  since(death: number, block: number): Address | undefined
}

/** A block may have grown by this much more than the cache was told. */
const UNREPORTED_SHARE = 1 / 64

/** An index as queries see it: the committed files with the memory tails behind them, through a cache. */
export class Reader {
  readonly store: Store
  readonly revisions: Revisions
  readonly cache: Cache
  /** Oldest first. Together they hold every document from `manifest.docs` on. */
  readonly tails: readonly MemoryTail[]
  /** How often each block was scanned since its runs were last merged, by block id. */
  scans = new Float64Array(0)
  readonly intake = new Intake()
  private readonly decoded: CachedMap<number, DecodedBlock>
  private readonly shown: PageCache
  private readonly dead: DeadPostings
  private readonly mirror: Mirror
  /** The block last handed out, which stays even if the cache drops it. */
  private current: DecodedBlock | undefined

  constructor(store: Store, revisions: Revisions, tails: readonly MemoryTail[], dead: DeadPostings, cache: Cache) {
    this.store = store
    this.revisions = revisions
    this.tails = tails
    this.dead = dead
    this.cache = cache
    this.decoded = new CachedMap(cache)
    this.shown = new PageCache(store, cache)
    this.mirror = new Mirror(revisions)
  }

  get blocks(): BlockEntry[] {
    return this.store.manifest.blocks
  }

  get hasCachedBlocks(): boolean {
    return this.decoded.size > 0
  }

  /** The indexes of the first block that overlaps `range`, and of the one after the last. */
  blocksIn({ low, high }: KeyRange): { from: number; to: number } {
    const { blocks } = this
    const from = blockOf(blocks, low)
    let to = from + 1
    while (to < blocks.length && blocks[to].low < high) to++
    return { from, to }
  }

  /** The block, up to date with every visible write. It is valid until any reader is asked for another. */
  block(index: number, depth: Depth = SCORING, forOneWord = false): DecodedBlock {
    const { id } = this.blocks[index]
    if (id >= this.scans.length) this.scans = withRoom(this.scans, this.store.manifest.nextBlockId)
    this.scans[id]++
    const cached = this.decoded.get(id)
    const usable = cached && cached.depth >= depth ? cached : undefined
    if (usable?.docLimit === this.revisions.count) return this.use(usable)
    return this.decode(index, usable, depth, forOneWord)
  }

  /** Brings a block up to date if it is cached, and then returns it as `block` does. */
  refresh(index: number): DecodedBlock | undefined {
    const cached = this.decoded.peek(this.blocks[index].id)
    if (!cached || cached.docLimit === this.revisions.count) return cached
    return this.decode(index, cached, cached.depth)
  }

  /** For each word of the current block, at its first term: how many documents of `live` hold it. */
  liveCounts(block: DecodedBlock, index: number, live: Address, liveBytes: number): Address {
    const deaths = this.revisions.deathLog.length
    if (block.liveCounts !== 0 && block.deathsSeen === deaths) return block.liveCounts
    if (block.deathsSeen < deaths && block.isCounted) this.subtractDead(block, index)
    const unseen = this.mirror.deathsFrom(block.deathsSeen)
    block.liveCounts = kernels.countLive(block.address, live, liveBytes, unseen, deaths - block.deathsSeen)
    block.deathsSeen = deaths
    return block.liveCounts
  }

  /** Tells the cache if a block has grown. */
  weigh(block: DecodedBlock, index: number): void {
    const bytes = kernels.blockBytes(block.address)
    if (bytes <= block.cachedBytes * (1 + UNREPORTED_SHARE)) return
    block.cachedBytes = bytes
    this.decoded.set(this.blocks[index].id, block, bytes)
  }

  /** Lends `use` the terms of a block, without decoding its postings. Some may have only dead documents. */
  withVocabulary<T>(index: number, use: (vocabulary: Vocabulary) => T): T {
    const cached = this.decoded.peek(this.blocks[index].id)
    if (cached?.docLimit === this.revisions.count) return use(cached.vocabulary)
    return withTemporaries(() => use(joinVocabularies(this.sources(index, this.blocks[index].runs, 0))))
  }

  json(doc: number): string {
    const tail = doc < this.store.manifest.docs ? undefined : this.tails.findLast(({ first }) => first <= doc)
    return tail ? tail.json(doc) : this.store.readDocument(doc)
  }

  /** For hits: the next keystroke is likely to show them again. */
  cachedJson(doc: number): string {
    return doc < this.store.manifest.docs ? this.shown.json(doc) : this.json(doc)
  }

  forget(blockId: number): void {
    this.decoded.delete(blockId)
    this.intake.forget(blockId)
  }

  close(): void {
    this.decoded.clear()
    this.shown.clear()
    this.current?.release()
    this.current = undefined
    this.mirror.free()
  }

  private emptyBlock(index: number, wanted: Depth, forOneWord: boolean): DecodedBlock {
    const { intake, blocks } = this
    if (wanted === COUNTING)
      return intake.keepsCounted(blocks, index) ? new DecodedBlock(SCORING) : new DecodedBlock(COUNTING, true)
    return new DecodedBlock(wanted, wanted === SCORING && forOneWord && !intake.keepsScored(blocks, index))
  }

  /** Apart from `block`, where a closure would cost an allocation at every call. */
  private decode(index: number, known: DecodedBlock | undefined, depth: Depth, forOneWord = false): DecodedBlock {
    return withTemporaries(() => this.update(index, known ?? this.emptyBlock(index, depth, forOneWord)))
  }

  private use(block: DecodedBlock): DecodedBlock {
    block.retain()
    this.current?.release()
    this.current = block
    return block
  }

  private update(index: number, block: DecodedBlock): DecodedBlock {
    const { runs } = this.blocks[index]
    const { count, fieldCount } = this.revisions
    this.use(block)
    const unseen = block.docLimit >= this.store.manifest.docs ? [] : runs.filter((run) => run.end > block.docLimit)
    // A merged run repeats what the block has already; past a point, starting over is less work.
    if (unseen.length > 0 && unseen[0].first < block.docLimit && postingsIn(unseen) * 4 > block.count) {
      return this.update(index, new DecodedBlock(block.depth))
    }
    const sources = this.sources(index, unseen, block.docLimit)
    if (sources.length > 0) block.append(sources, this.mirror.lengths, fieldCount)
    block.docLimit = count
    if (!block.isPassing) this.weigh(block, index)
    return block
  }

  private subtractDead(block: DecodedBlock, index: number): void {
    withTemporaries(() => {
      const postings = this.dead.since(block.deathsSeen, index)
      if (postings === undefined) return
      if (postings === 0 || kernels.subtractPostings(block.address, postings, this.mirror.deathsFrom(0)))
        block.deathsSeen = this.revisions.deathLog.length
    })
  }

  private openRuns(runs: RunEntry[]): Address[] {
    const length = sum(runs, extentBytes)
    let address = kernels.temporaryBytes(length)
    this.store.postings.readAll(runs, bytesAt(address, length))
    return runs.map((run) => {
      const opened = kernels.openRun(address, run.first)
      address += extentBytes(run)
      return opened
    })
  }

  private sources(index: number, runs: RunEntry[], from: number): Address[] {
    const sources = runs.length > 0 ? this.openRuns(runs) : []
    const unflushed = Math.max(from, this.store.manifest.docs)
    for (const tail of this.tails) {
      const postings = tail.postings(index, unflushed, this.revisions.count)
      if (postings !== 0) sources.push(postings)
    }
    return sources
  }
}
