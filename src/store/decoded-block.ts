import { lowerBound, partitionPoint, withRoom } from '../codec/arrays.js'
import { mergeVocabularies, remap } from '../codec/merge-vocabularies.js'
import { countRepeats, type PostingSource, PostingSpace, type Postings } from '../codec/run.js'
import { compareTerms, Vocabulary } from '../codec/vocabulary.js'
import type { Revisions } from './revisions.js'

/** A posting's `details` pack what scoring needs: its first position, its field's length, its frequency. */
export const MAX_POSITION = 0x7fff
export const positionOf = (details: number): number => details >>> 16
export const lengthCodeOf = (details: number): number => (details >>> 8) & 255
export const frequencyOf = (details: number): number => details & 255

const EMPTY = new Int32Array(0)
const space = new PostingSpace()

/** Where the terms of `few` lie in `all`, if it has every one. */
function locateTerms(all: Vocabulary, few: Vocabulary): Int32Array | undefined {
  const map = new Int32Array(few.size)
  for (let term = 0; term < few.size; term++) {
    map[term] = partitionPoint(all.size, (at) => compareTerms(all, at, few, term) < 0)
    if (map[term] === all.size || compareTerms(all, map[term], few, term) !== 0) return undefined
  }
  return map
}

/** A block as queries scan it: one sorted vocabulary, and postings in document order. It only grows. */
export class DecodedBlock {
  vocabulary = new Vocabulary(0, 0)
  /** The first term of each term's word. Counts of a word are kept at that term. */
  wordOf: Int32Array = EMPTY
  count = 0
  docs: Int32Array = EMPTY
  terms: Int32Array = EMPTY
  details: Int32Array = EMPTY
  /** Posting `p` occurs at `positions[positionStarts[p]..positionStarts[p + 1]]`, if `hasPositions`. */
  positionStarts: Int32Array = EMPTY
  positions: Int32Array = EMPTY
  readonly hasPositions: boolean
  /** It holds all postings of the documents below this number. */
  docLimit = 0

  constructor(hasPositions: boolean) {
    this.hasPositions = hasPositions
  }

  get byteSize(): number {
    const integers = this.docs.length * 3 + this.positionStarts.length + this.positions.length + this.wordOf.length * 2
    return integers * 4 + this.vocabulary.byteSize
  }

  /** Takes the postings from `docLimit` on out of `sources`, which are in document order. */
  append(sources: PostingSource[], revisions: Revisions): void {
    const maps = this.admitTerms(sources.map((source) => source.vocabulary))
    const room = sources.reduce((total, source) => total + source.count, this.count)
    this.docs = withRoom(this.docs, room, 1.125)
    this.terms = withRoom(this.terms, room, 1.125)
    this.details = withRoom(this.details, room, 1.125)
    sources.forEach((source, at) => {
      const postings = source.decode(space, this.hasPositions)
      const from = lowerBound(postings.docs, this.docLimit, 0, postings.count)
      if (this.hasPositions) this.copyPositions(postings, from)
      this.copyPostings(postings, from, maps[at], revisions)
    })
  }

  /** Extends the vocabulary, and returns where the terms of each of `incoming` lie in it. */
  private admitTerms(incoming: Vocabulary[]): Int32Array[] {
    // A live write brings a few words, mostly known ones: looking them up beats merging.
    const known = incoming.length === 1 && this.count > 0 && locateTerms(this.vocabulary, incoming[0])
    if (known) return [known]
    const added = mergeVocabularies(incoming)
    const { vocabulary, maps } = mergeVocabularies([this.vocabulary, added.vocabulary])
    if (vocabulary !== this.vocabulary) {
      remap(this.terms, this.count, maps[0])
      this.vocabulary = vocabulary
      this.wordOf = new Int32Array(vocabulary.size)
      for (let term = 0; term < vocabulary.size; term++) {
        this.wordOf[term] = vocabulary.startsWord(term) ? term : this.wordOf[term - 1]
      }
    }
    return added.maps.map((map) => remap(map, map.length, maps[1]))
  }

  private copyPostings(postings: Postings, from: number, map: Int32Array, { lengths, fieldCount }: Revisions): void {
    const { docs, terms, details } = this
    const { fields } = this.vocabulary
    const { docs: newDocs, terms: newTerms, repeats, firstPositions } = postings
    let count = this.count
    for (let at = from; at < postings.count; at++, count++) {
      const doc = newDocs[at]
      const term = map[newTerms[at]]
      const length = fieldCount === 0 ? 0 : lengths[doc * fieldCount + fields[term]]
      docs[count] = doc
      terms[count] = term
      details[count] =
        (Math.min(firstPositions[at], MAX_POSITION) << 16) | (length << 8) | Math.min(repeats[at] + 1, 255)
    }
    this.count = count
  }

  private copyPositions({ count, repeats, firstPositions, positionGaps }: Postings, from: number): void {
    this.positionStarts = withRoom(this.positionStarts, this.docs.length + 1, 1)
    let written = this.positionStarts[this.count]
    this.positions = withRoom(this.positions, written + count - from + countRepeats(repeats, from, count), 1.25)
    const { positions, positionStarts } = this
    for (let at = from, posting = this.count, gap = countRepeats(repeats, 0, from); at < count; at++) {
      positions[written++] = firstPositions[at]
      for (let left = repeats[at]; left > 0; left--, written++)
        positions[written] = positions[written - 1] + positionGaps[gap++]
      positionStarts[++posting] = written
    }
  }
}
