import type { Parcel } from '../codec/bytes.js'
import type { Key } from '../codec/keys.js'
import { type EncodedPages, PageWriter } from '../codec/pages.js'
import { encodeTable, type Rows, RowsWriter } from '../codec/segment.js'
import { type Address, kernels } from '../kernels/kernels.js'
import type { Layout } from '../schema/layout.js'
import { holdsOneWord } from '../store/manifest.js'
import { Accumulator, type BlockRun } from './accumulator.js'
import { Analyser } from './analyser.js'
import { createTermTable } from './term-table.js'
import type { Tuning } from './tuning.js'

/** How a budget is shared out. The rest is for dealing out one group, and for holes in the heap. */
const POSTINGS_SHARE = 0.43
const TERMS_SHARE = 0.24
const LARGEST_GROUP_SHARE = 0.03
/** Once blocks of several words fill this much of the postings' share, flushing the others frees too little. */
const SHARED_BLOCKS_SHARE = 0.85

export interface IndexerOptions {
  layout: Layout
  lows: Key[]
  memoryBytes: number
  tuning: Tuning
  /** The version that gives birth to the documents, if their rows go into the files as they are. */
  birth?: number
}

export interface BuiltSegment {
  rows: Rows
  pages: EncodedPages
  /** Missing if the rows have yet to be settled. */
  table?: Parcel
}

/** The runs of one group of blocks, and the bytes of input since that group was last flushed. */
export interface FlushedGroup {
  blocks: number[]
  inputBytes: number
  runs: BlockRun[]
}

function divide(blocks: number[], size: number): number[][] {
  return Array.from({ length: Math.ceil(blocks.length / size) }, (_, at) => blocks.slice(at * size, (at + 1) * size))
}

/** Turns documents into runs and segments within a memory budget. */
export class Indexer {
  docs = 0
  /** The caller's measure of the input so far. */
  inputBytes = 0
  private readonly options: IndexerOptions
  private readonly table: Address
  private readonly analyser: Analyser
  private readonly accumulator: Accumulator
  /** Those of frequent words come first. */
  private readonly groups: number[][]
  private readonly frequentGroups: number
  private readonly flushedAt: number[]
  private readonly pages: PageWriter
  private readonly rows = new RowsWriter()

  constructor(options: IndexerOptions) {
    const blocks = options.lows.map((low) => ({ low }))
    const groupSize = options.tuning.twoLevels ? Math.ceil(Math.sqrt(blocks.length)) : 1
    const ofKind = (oneWord: boolean): number[][] =>
      divide(
        [...blocks.keys()].filter((block) => holdsOneWord(blocks, block) === oneWord),
        groupSize,
      )
    const frequent = ofKind(true)
    this.options = options
    this.groups = [...frequent, ...ofKind(false)]
    this.frequentGroups = frequent.length
    this.flushedAt = this.groups.map(() => 0)
    this.table = createTermTable(options.lows)
    this.analyser = new Analyser(options.layout, this.table)
    this.accumulator = new Accumulator(this.table, this.groups, options.memoryBytes * POSTINGS_SHARE)
    this.pages = new PageWriter(options.tuning.pageBytes, options.tuning.segmentBytes)
  }

  add(document: object, json: string, id: string | undefined, place?: number): void {
    this.analyser.analyse(document)
    this.accumulator.add(this.docs++)
    this.rows.add(id, this.analyser.lengths, place)
    this.pages.add(json)
  }

  /** A segment if it is full, or at the `end`. Its pages last until the next document is added. */
  takeSegment(end: boolean): BuiltSegment | undefined {
    const isDue = end ? this.rows.count > 0 : this.pages.size >= this.options.tuning.segmentBytes
    if (!isDue) return undefined
    const { birth } = this.options
    const [rows, pages] = [this.rows.take(), this.pages.take()]
    if (birth === undefined || rows.idLengths.includes(0)) return { rows, pages }
    return { rows, pages, table: { bytes: encodeTable({ rows, pages: pages.list, births: [[0, birth]] }) } }
  }

  /** Flushes what the budget demands; at the `end`, everything. */
  *flush(end: boolean): Generator<FlushedGroup> {
    const due = end ? undefined : this.dueGroups()
    for (const group of due ?? this.groups.keys()) {
      const inputBytes = this.inputBytes - this.flushedAt[group]
      yield { blocks: this.groups[group], inputBytes, runs: this.accumulator.flush(group) }
      this.flushedAt[group] = this.inputBytes
    }
    if (!due) kernels.clearTermTable(this.table)
  }

  destroy(): void {
    this.accumulator.destroy()
    kernels.destroyTermTable(this.table)
  }

  /**
   * Missing if all are, and the terms with them. Partial flushing: frequent words go first and alone, since each
   * further run of another block repeats its vocabulary and costs a write.
   */
  private dueGroups(): number[] | undefined {
    const { memoryBytes, tuning } = this.options
    const large: number[] = []
    let [used, shared] = [0, 0]
    for (let group = 0; group < this.groups.length; group++) {
      const bytes = this.accumulator.bytesOf(group)
      used += bytes
      if (group >= this.frequentGroups) shared += bytes
      if (bytes > memoryBytes * LARGEST_GROUP_SHARE) large.push(group)
    }
    if (kernels.termTableBytes(this.table) > memoryBytes * TERMS_SHARE) return undefined
    if (used <= memoryBytes * POSTINGS_SHARE) return large
    if (shared > used * SHARED_BLOCKS_SHARE || !tuning.partialFlushing) return undefined
    return [...this.groups.keys()].filter((group) => group < this.frequentGroups || large.includes(group))
  }
}
