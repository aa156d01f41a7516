import { Analyser, LAST } from '../build/analyser.js'
import { TermTable } from '../build/term-table.js'
import { asBuffer, partitionPoint, withRoom } from '../codec/arrays.js'
import { ByteWriter } from '../codec/bytes.js'
import type { Key } from '../codec/keys.js'
import type { PostingSource, PostingSpace, Postings } from '../codec/run.js'
import type { Vocabulary } from '../codec/vocabulary.js'
import type { Layout } from '../schema/layout.js'
import type { MemoryTail } from '../store/reader.js'

/** A posting is its document, its term, its repeats, and where its first position and its gaps lie. */
const POSTING = 4
const NO_POSTINGS = new Int32Array(0)

/** The documents written since a flush: their text, and for each block their postings. */
export class Tail implements MemoryTail {
  readonly first: number
  postingCount = 0
  private readonly table: TermTable
  private readonly analyser: Analyser
  private lists: Int32Array[] = []
  private lengths: Int32Array = new Int32Array(0)
  private positions: Int32Array = new Int32Array(1024)
  private positionCount = 0
  private readonly text = new ByteWriter(4096)
  private readonly lineStarts = [0]

  constructor(first: number, layout: Layout, lows: Key[]) {
    this.first = first
    this.table = new TermTable(lows)
    this.analyser = new Analyser(layout, this.table)
    this.emptyLists(lows.length)
  }

  /** The JSON of its documents, each ended by a newline. */
  get lines(): Uint8Array {
    return this.text.bytes.subarray(0, this.text.length)
  }

  /** Adds the next document. Returns its coded field lengths, valid until the next call. */
  add(document: object, json: string): Uint8Array {
    const { analyser, table } = this
    const doc = this.first + this.lineStarts.length - 1
    analyser.analyse(document)
    const { count, terms, repeats, firstOccurrences, following, positions } = analyser
    for (let posting = 0; posting < count; posting++) {
      this.append(table.blockOf(terms[posting]), doc, terms[posting], repeats[posting], this.positionCount)
      this.positions = withRoom(this.positions, this.positionCount + repeats[posting] + 1, 2)
      for (let at = firstOccurrences[posting], before = 0; at !== LAST; before = positions[at], at = following[at]) {
        this.positions[this.positionCount++] = positions[at] - before
      }
    }
    this.postingCount += count
    this.text.line(json)
    this.lineStarts.push(this.text.length)
    return analyser.lengths
  }

  json(doc: number): string {
    const line = doc - this.first
    return asBuffer(this.text.bytes).toString('utf8', this.lineStarts[line], this.lineStarts[line + 1] - 1)
  }

  postingsIn(block: number): number {
    return this.lengths[block] / POSTING
  }

  postings(block: number, from: number, to: number): PostingSource | undefined {
    const list = this.lists[block]
    const length = this.postingsIn(block)
    if (length === 0 || list[(length - 1) * POSTING] < from) return undefined
    const start = partitionPoint(length, (at) => list[at * POSTING] < from)
    const count = partitionPoint(length, (at) => list[at * POSTING] < to) - start
    if (count <= 0) return undefined
    const terms = new Int32Array(count)
    for (let at = 0; at < count; at++) terms[at] = list[(start + at) * POSTING + 1]
    const vocabulary = this.table.localise(terms, count)
    const slice = list.subarray(start * POSTING, (start + count) * POSTING)
    return {
      vocabulary,
      count,
      decode: (space, withPositions) => this.decode(slice, vocabulary, terms, space, withPositions),
    }
  }

  termsFrom(first: number, visit: (bytes: Uint8Array, start: number, end: number) => void): number {
    for (let term = first; term < this.table.size; term++) this.table.spell(term, visit)
    return this.table.size
  }

  /** Follows a split: `lows` must include all the earlier ones. */
  divideAt(lows: Key[]): void {
    const { lists, lengths, table } = this
    table.divideAt(lows)
    this.emptyLists(lows.length)
    lists.forEach((list, block) => {
      for (let at = 0; at < lengths[block]; at += POSTING)
        this.append(table.blockOf(list[at + 1]), list[at], list[at + 1], list[at + 2], list[at + 3])
    })
  }

  private emptyLists(blocks: number): void {
    this.lists = new Array<Int32Array>(blocks).fill(NO_POSTINGS)
    this.lengths = new Int32Array(blocks)
  }

  private append(block: number, doc: number, term: number, repeats: number, positionsAt: number): void {
    const at = this.lengths[block]
    if (at === this.lists[block].length) this.lists[block] = withRoom(this.lists[block], Math.max(2 * at, 64 * POSTING))
    const list = this.lists[block]
    list[at] = doc
    list[at + 1] = term
    list[at + 2] = repeats
    list[at + 3] = positionsAt
    this.lengths[block] = at + POSTING
  }

  private decode(
    list: Int32Array,
    vocabulary: Vocabulary,
    terms: Int32Array,
    space: PostingSpace,
    withPositions: boolean,
  ): Postings {
    let gaps = 0
    for (let at = 0; withPositions && at < list.length; at += POSTING) gaps += list[at + 2]
    const postings = space.postings(vocabulary, terms.length, gaps)
    const { positions } = this
    for (let posting = 0, at = 0, gap = 0; posting < terms.length; posting++, at += POSTING) {
      postings.docs[posting] = list[at]
      postings.terms[posting] = terms[posting]
      postings.repeats[posting] = list[at + 2]
      postings.firstPositions[posting] = positions[list[at + 3]]
      for (let repeat = 1; withPositions && repeat <= list[at + 2]; repeat++)
        postings.positionGaps[gap++] = positions[list[at + 3] + repeat]
    }
    return postings
  }
}
