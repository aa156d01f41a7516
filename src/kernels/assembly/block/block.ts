import { POSITIONS } from '../codec/depth'
import { temporaryVocabulary, Vocabulary } from '../codec/vocabulary'
import { allocate, Bytes, free, Ints, Span } from '../memory'
import { CELL_BYTES, CELL_SHIFT } from '../sets'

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

/** Follows the last position of a posting. */
export const END_OF_POSITIONS = -1

/**
 * A block as queries scan it, under one sorted vocabulary. It only grows. The first `grouped` postings
 * lie word by word, so that a prefix is one stretch of memory; those appended since follow in document
 * order. Either way a word's postings are in document order. TypeScript reads the first seven fields.
 */
@unmanaged
export class Block {
  vocabulary: Vocabulary
  count: i32
  docs: Ints
  terms: Ints
  grouped: i32
  /** The grouped postings are those of the documents below this. */
  groupedDocs: i32
  /** How many postings `liveCounts` covers. */
  counted: i32
  /** Missing in a block that is only counted. */
  details: Ints
  /** A passing block is filled once, is never grouped, and has no positions. The next one takes over its columns. */
  isPassing: bool
  capacity: i32
  /** How many of the three columns have room for more than `capacity` already. */
  grownColumns: i32
  holdsOneWord: bool
  /** All its documents are below this. */
  endDoc: i32
  /** The first term of each term's word. What is known of a word is kept at that term. */
  wordOf: Ints
  /** Word `w` has the grouped postings `wordStarts[w]..wordStarts[w + 1]`. */
  wordStarts: Ints
  /** The live documents of each word; their sum, the words that have any, and at least the most. */
  liveCounts: Ints
  liveHolders: i32
  liveWords: i32
  mostLive: i32
  /** If the block has positions, those of posting `p` start at `positions[positionStarts[p]]`. */
  positionStarts: Ints
  positions: Ints
  positionCount: i32
  positionCapacity: i32
  /** For a frequent word, what cells.ts keeps of the first `summarised` postings. */
  bits: Bytes
  cellStarts: Ints
  ceilings: Span<f32>
  cellCount: i32
  cellCapacity: i32
  summarised: i32
  ceilingEpoch: i32
  /** For a very frequent word, what levels.ts keeps of the first `levelled` postings, for `levelCells` cells. */
  levels: Bytes
  levelCells: i32
  levelled: i32
  levelBase: i32
  levelEpoch: i32
  /** What first-word.ts keeps. */
  chunks: Span<f32>
  chunkGroups: Span<f32>
  chunkCount: i32
  chunkEpoch: i32
}

export function createBlock(depth: i32, isPassing: bool): Block {
  const size = offsetof<Block>() as i32
  const block = changetype<Block>(allocate<u8>(size).fill(0, 0, size))
  block.vocabulary = temporaryVocabulary(0, 0).clone()
  block.isPassing = isPassing
  if (!isPassing) block.details = allocate<i32>(0)
  if (depth === POSITIONS) block.positionStarts = allocate<i32>(1).fill(0, 0, 1)
  return block
}

export function destroyBlock(block: Block): void {
  free(block.vocabulary)
  if (!block.isPassing) {
    free(block.docs)
    free(block.terms)
    free(block.details)
  }
  free(block.wordOf)
  free(block.wordStarts)
  free(block.liveCounts)
  free(block.positionStarts)
  free(block.positions)
  free(block.bits)
  free(block.cellStarts)
  free(block.ceilings)
  free(block.levels)
  free(block.chunks)
  free(block.chunkGroups)
  free(block)
}

export function isOneWord(block: Block): bool {
  return block.holdsOneWord
}

/** The first term of the word after this one. */
export function nextWord(block: Block, word: i32): i32 {
  let term = word + 1
  while (term < block.vocabulary.size && block.wordOf[term] === word) term++
  return term
}

/** For a frequent word whose cells are up to date, and a document that holds it. */
export function firstPostingOf(word: Block, doc: i32): i32 {
  const cell = word.bits.address((doc >>> CELL_SHIFT) * CELL_BYTES)
  const inUpperHalf = (doc >>> 6) & 1
  const before =
    popcnt(load<u64>(cell + 8 * inUpperHalf) & ~(u64.MAX_VALUE << (doc as u64))) + popcnt(load<u64>(cell)) * inUpperHalf
  // Each document before it in its cell has at least one posting.
  let posting = word.cellStarts[doc >>> CELL_SHIFT] + (before as i32)
  while (word.docs[posting] < doc) posting++
  return posting
}

export function blockBytes(block: Block): f64 {
  const perPosting = block.positionStarts.exists ? 16.5 : 12.5
  const vocabulary = 17 * block.vocabulary.size + block.vocabulary.byteCount
  // A frequent word's cells are counted before they are made, so that a query need not tell the cache.
  const cells = isOneWord(block) ? min(block.endDoc >>> CELL_SHIFT, block.count) : 0
  return (
    (block.capacity as f64) * perPosting +
    (block.positionCapacity as f64) * 4 +
    vocabulary +
    (cells as f64) * 28 +
    (block.levelCells as f64) * 128 +
    offsetof<Block>()
  )
}
