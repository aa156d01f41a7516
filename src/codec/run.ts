/** A run: the self-contained postings of one block for a stretch of documents. See docs/format.md. */
import { ByteReader, ByteWriter } from './bytes.js'
import { COLUMN_PADDING, readColumn, writeColumn } from './column.js'
import { readVocabulary, type Vocabulary, writeVocabulary } from './vocabulary.js'
import { readSymbols, writeSymbols } from './zipf.js'

/** One posting for each term of each document, in document order. Arrays may be longer than `count`. */
export interface Postings {
  vocabulary: Vocabulary
  count: number
  docs: Int32Array
  terms: Int32Array
  /** Occurrences after the first. */
  repeats: Int32Array
  firstPositions: Int32Array
  /** The distance of each repeat from the occurrence before it, posting after posting. */
  positionGaps: Int32Array
}

export interface EncodedRun {
  bytes: Uint8Array
  postings: number
  /** The run holds documents in `first..end`, and stores them relative to `first`. */
  first: number
  end: number
}

/** Postings that are decoded only once their vocabulary has been seen. */
export interface PostingSource {
  readonly vocabulary: Vocabulary
  readonly count: number
  /** Call once. `positionGaps` is filled only `withPositions`. The result may lie in `space`. */
  decode(space: PostingSpace, withPositions: boolean): Postings
}

/** Reusable arrays for postings in passing. */
export class PostingSpace {
  private columns = new Int32Array(0)
  private gaps = new Int32Array(0)

  /** Valid until the next call. */
  postings(vocabulary: Vocabulary, count: number, gaps: number): Postings {
    if (this.columns.length < count * 4) this.columns = new Int32Array(count * 5)
    if (this.gaps.length < gaps) this.gaps = new Int32Array(gaps + (gaps >>> 2))
    const column = (index: number): Int32Array => this.columns.subarray(index * count, (index + 1) * count)
    return {
      vocabulary,
      count,
      docs: column(0),
      terms: column(1),
      repeats: column(2),
      firstPositions: column(3),
      positionGaps: this.gaps.subarray(0, gaps),
    }
  }
}

export function countRepeats(repeats: Int32Array, from: number, to: number): number {
  let total = 0
  for (let at = from; at < to; at++) total += repeats[at]
  return total
}

const writer = new ByteWriter()

/** Encodes at least one posting. Uses `docs` and `terms` as scratch. */
export function encodeRun(postings: Postings): EncodedRun {
  const { vocabulary, count, docs } = postings
  const first = docs[0]
  const end = docs[count - 1] + 1
  const gaps = countRepeats(postings.repeats, 0, count)
  // With one term a document cannot come twice, so every gap is at least one.
  const leastGap = vocabulary.size === 1 ? 1 : 0
  for (let at = count - 1; at > 0; at--) docs[at] -= docs[at - 1] + leastGap
  docs[0] = 0

  writer.number(count)
  writer.number(gaps)
  writeVocabulary(writer, vocabulary)
  writeColumn(writer, docs, count)
  writeSymbols(writer, postings.terms, count, vocabulary.size)
  writeColumn(writer, postings.repeats, count)
  writeColumn(writer, postings.firstPositions, count)
  writeColumn(writer, postings.positionGaps, gaps)
  for (let pad = 0; pad < COLUMN_PADDING; pad++) writer.number(0)
  return { bytes: writer.take(), postings: count, first, end }
}

export class RunReader implements PostingSource {
  readonly vocabulary: Vocabulary
  readonly count: number
  private readonly gaps: number
  private readonly reader: ByteReader
  private readonly first: number

  constructor(bytes: Uint8Array, first: number) {
    this.reader = new ByteReader(bytes)
    this.first = first
    this.count = this.reader.number()
    this.gaps = this.reader.number()
    this.vocabulary = readVocabulary(this.reader)
  }

  decode(space: PostingSpace, withPositions: boolean): Postings {
    const { reader, count, vocabulary } = this
    const postings = space.postings(vocabulary, count, withPositions ? this.gaps : 0)
    const docs = readColumn(reader, count, postings.docs)
    const leastGap = vocabulary.size === 1 ? 1 : 0
    for (let at = 0, doc = this.first - leastGap; at < count; at++) {
      doc += docs[at] + leastGap
      docs[at] = doc
    }
    readSymbols(reader, count, vocabulary.size, postings.terms)
    readColumn(reader, count, postings.repeats)
    readColumn(reader, count, postings.firstPositions)
    if (withPositions) readColumn(reader, this.gaps, postings.positionGaps)
    return postings
  }
}
