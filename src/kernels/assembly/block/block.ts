import { Postings } from '../codec/postings'
import { compareTerms, mergeVocabularies, startsWord, temporaryVocabulary, Vocabulary } from '../codec/vocabulary'
import { remap } from '../codec/zipf'
import { allocate, Bytes, free, Ints, resize, Span, temporary } from '../memory'
import { CELL_SHIFT, lowerBound } from '../sets'

/** A posting's `details` pack what scoring needs: its first position, its field's coded length, its frequency. */
export const MAX_POSITION = 0x7fff

export function positionOf(details: i32): i32 {
  return details >>> 16
}

export function lengthCodeOf(details: i32): i32 {
  return (details >>> 8) & 255
}

export function frequencyOf(details: i32): i32 {
  return details & 255
}

/** A block as queries scan it: one sorted vocabulary, and postings in document order. It only grows.
 * TypeScript reads the first four fields. */
@unmanaged
export class Block {
  vocabulary: Vocabulary
  count: i32
  docs: Ints
  terms: Ints
  details: Ints
  capacity: i32
  /** The first term of each term's word. Counts of a word are kept at that term. */
  wordOf: Ints
  /** The live documents of each word, among the first `counted` postings. */
  liveCounts: Ints
  counted: i32
  /** If the block has positions, posting `p` occurs at `positions[positionStarts[p]..positionStarts[p + 1]]`. */
  positionStarts: Ints
  positions: Ints
  positionCapacity: i32
  /** For a frequent word, what cells.ts keeps of the first `summarised` postings. */
  bits: Bytes
  cellStarts: Ints
  ceilings: Span<f32>
  cellCount: i32
  cellCapacity: i32
  summarised: i32
  ceilingEpoch: i32
}

export function createBlock(withPositions: bool): Block {
  const size = offsetof<Block>() as i32
  const block = changetype<Block>(allocate<u8>(size).fill(0, 0, size))
  block.vocabulary = temporaryVocabulary(0, 0).clone()
  if (withPositions) block.positionStarts = allocate<i32>(1).fill(0, 0, 1)
  return block
}

export function destroyBlock(block: Block): void {
  free(block.vocabulary)
  free(block.docs)
  free(block.terms)
  free(block.details)
  free(block.wordOf)
  free(block.liveCounts)
  free(block.positionStarts)
  free(block.positions)
  free(block.bits)
  free(block.cellStarts)
  free(block.ceilings)
  free(block)
}

export function isOneWord(block: Block): bool {
  return block.vocabulary.size > 0 && block.wordOf[block.vocabulary.size - 1] === 0
}

export function blockBytes(block: Block): f64 {
  const perPosting = block.positionStarts.exists ? 16 : 12
  const vocabulary = 13 * block.vocabulary.size + block.vocabulary.byteCount
  // A frequent word's cells are counted before they are made, so that a query need not tell the cache.
  const cells = isOneWord(block) && block.count > 0 ? min(block.docs[block.count - 1] >>> CELL_SHIFT, block.count) : 0
  return (
    (block.capacity as f64) * perPosting +
    (block.positionCapacity as f64) * 4 +
    vocabulary +
    (cells as f64) * 28 +
    offsetof<Block>()
  )
}

/** Fills `map` with where the terms of `few` lie in `all`. False if one is missing. */
function locateTerms(all: Vocabulary, few: Vocabulary, map: Ints): bool {
  for (let term = 0, low = 0; term < few.size; term++) {
    for (let high = all.size; low < high; ) {
      const middle = (low + high) >>> 1
      if (compareTerms(all, middle, few, term) < 0) low = middle + 1
      else high = middle
    }
    if (low === all.size || compareTerms(all, low, few, term) !== 0) return false
    map[term] = low
  }
  return true
}

/** Extends the vocabulary, and returns where the terms of `incoming` lie in it. */
function admitTerms(block: Block, incoming: Vocabulary): Ints {
  const old = block.vocabulary
  const map = temporary<i32>(incoming.size)
  // A live write brings a few words, mostly known ones: looking them up beats merging.
  if (locateTerms(old, incoming, map)) return map
  const moved = temporary<i32>(old.size)
  const vocabulary = mergeVocabularies(old, incoming, moved, map).clone()
  const wordOf = allocate<i32>(vocabulary.size)
  const liveCounts = allocate<i32>(vocabulary.size).fill(0, 0, vocabulary.size)
  for (let term = 0; term < vocabulary.size; term++) {
    wordOf[term] = startsWord(vocabulary, term) ? term : wordOf[term - 1]
  }
  for (let term = 0; term < old.size; term++) liveCounts[wordOf[moved[term]]] += block.liveCounts[term]
  remap(block.terms, block.count, moved)
  free(old)
  free(block.wordOf)
  free(block.liveCounts)
  block.vocabulary = vocabulary
  block.wordOf = wordOf
  block.liveCounts = liveCounts
  return map
}

function makeRoom(block: Block, count: i32): void {
  if (count <= block.capacity) return
  block.capacity = max(count, block.capacity + (block.capacity >> 3))
  block.docs = resize<i32>(block.docs, block.capacity)
  block.terms = resize<i32>(block.terms, block.capacity)
  block.details = resize<i32>(block.details, block.capacity)
  if (block.positionStarts.exists) block.positionStarts = resize<i32>(block.positionStarts, block.capacity + 1)
}

function appendPositions(block: Block, postings: Postings, from: i32): void {
  let gap = 0
  for (let at = 0; at < from; at++) gap += postings.repeats[at]
  let written = block.positionStarts[block.count]
  const needed = written + postings.count - from + postings.gapCount - gap
  if (needed > block.positionCapacity) {
    block.positionCapacity = max(needed, block.positionCapacity + (block.positionCapacity >> 3))
    block.positions = resize<i32>(block.positions, block.positionCapacity)
  }
  const positions = block.positions
  for (let at = from, posting = block.count; at < postings.count; at++) {
    let position = postings.firstPositions[at]
    positions[written++] = position
    for (let left = postings.repeats[at]; left > 0; left--) {
      position += postings.positionGaps[gap++]
      positions[written++] = position
    }
    block.positionStarts[++posting] = written
  }
}

/** Appends the postings of the documents from `firstDoc` on. `lengths` has a byte for each field of each document. */
export function appendToBlock(block: Block, postings: Postings, firstDoc: i32, lengths: Bytes, fieldCount: i32): void {
  const from = lowerBound(postings.docs, firstDoc, 0, postings.count)
  const count = postings.count - from
  const map = admitTerms(block, postings.vocabulary)
  makeRoom(block, block.count + count)
  if (block.positionStarts.exists) appendPositions(block, postings, from)
  const docs = block.docs.from(block.count).copy(postings.docs.from(from), count)
  const terms = block.terms.from(block.count)
  const details = block.details.from(block.count)
  const fields = block.vocabulary.fields
  const newTerms = postings.terms.from(from)
  const repeats = postings.repeats.from(from)
  const firstPositions = postings.firstPositions.from(from)
  for (let at = 0; at < count; at++) {
    const term = map[newTerms[at]]
    terms[at] = term
    details[at] = (lengths[docs[at] * fieldCount + fields[term]] as i32) << 8
  }
  // The last round spills into the padding, or into postings yet to come.
  for (let at = 0; at < count; at += 4) {
    const position = i32x4.shl(i32x4.min_s(v128.load(firstPositions.address(at)), i32x4.splat(MAX_POSITION)), 16)
    const frequency = i32x4.min_u(i32x4.add(v128.load(repeats.address(at)), i32x4.splat(1)), i32x4.splat(255))
    v128.store(details.address(at), v128.or(v128.load(details.address(at)), v128.or(position, frequency)))
  }
  block.count += count
}
