import { COUNTING, POSITIONS } from '../codec/depth'
import { emptyPostings, Postings } from '../codec/postings'
import { joinInto, joinPostings } from '../codec/run'
import { compareTerms, findWordStarts, mergeVocabularies, Vocabulary } from '../codec/vocabulary'
import { remap } from '../codec/zipf'
import { allocate, Bytes, free, Ints, none, resize, Span, temporary } from '../memory'
import { lowerBound } from '../sets'
import { Block, END_OF_POSITIONS, isOneWord, MAX_POSITION } from './block'

/** Postings are grouped anew once those appended are this share of all. */
const UNGROUPED_SHARE = 16

/** The columns of the one block at a time that is only passing. Memory that was touched before costs much less. */
let passingColumns = none<i32>()
let passingCapacity = 0
/** Room for so many is taken at once, as it is free until touched. More is kept only while blocks need it. */
const USUAL_PASSING = 4 << 20

/** Fills `map` with where the terms of `few` lie in `all`. False if one is missing. */
export function locateTerms(all: Vocabulary, few: Vocabulary, map: Ints): bool {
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

/** Extends the vocabulary, and returns where the terms of `incoming` lie in it. An empty one becomes `incoming`. */
function admitTerms(block: Block, incoming: Vocabulary): Ints {
  const old = block.vocabulary
  const map = temporary<i32>(incoming.size)
  // A live write brings a few words, mostly known ones: looking them up beats merging.
  if (locateTerms(old, incoming, map)) return map
  const moved = temporary<i32>(old.size)
  const vocabulary = (old.size === 0 ? incoming : mergeVocabularies(old, incoming, moved, map)).clone()
  const wordOf = allocate<i32>(vocabulary.size)
  const liveCounts = allocate<i32>(vocabulary.size).fill(0, 0, vocabulary.size)
  findWordStarts(vocabulary, wordOf)
  const wordStarts = allocate<i32>(vocabulary.size + 1).fill(0xff, 0, vocabulary.size)
  for (let term = 0; term < old.size; term++) {
    if (block.wordOf[term] !== term) continue
    liveCounts[wordOf[moved[term]]] = block.liveCounts[term]
    wordStarts[wordOf[moved[term]]] = block.wordStarts[term]
  }
  wordStarts[vocabulary.size] = block.grouped
  for (let term = vocabulary.size - 1; term >= 0; term--)
    if (wordStarts[term] < 0) wordStarts[term] = wordStarts[term + 1]
  remap(block.terms, block.count, moved)
  free(old)
  free(block.wordOf)
  free(block.wordStarts)
  free(block.liveCounts)
  block.vocabulary = vocabulary
  block.wordOf = wordOf
  block.holdsOneWord = wordOf[vocabulary.size - 1] === 0
  block.wordStarts = wordStarts
  block.liveCounts = liveCounts
  return map
}

function nextCapacity(block: Block): i32 {
  return block.capacity + (block.capacity >> 2)
}

/** Moves one column of a nearly full block to where it has room, so that no write has to move them all. False once none is left. */
export function growAhead(block: Block): bool {
  if (block.count < block.capacity - (block.capacity >> 7) || block.grownColumns === 3) return false
  const column = block.grownColumns++
  if (column === 0) block.docs = resize<i32>(block.docs, nextCapacity(block))
  else if (column === 1) block.terms = resize<i32>(block.terms, nextCapacity(block))
  else block.details = resize<i32>(block.details, nextCapacity(block))
  return true
}

function makeRoom(block: Block, count: i32): void {
  if (count <= block.capacity) return
  block.grownColumns = 0
  // A little room from the start, or the first write after decoding would move every block.
  block.capacity = block.capacity > 0 && count <= nextCapacity(block) ? nextCapacity(block) : count + (count >> 6)
  block.docs = resize<i32>(block.docs, block.capacity)
  block.terms = resize<i32>(block.terms, block.capacity)
  if (block.details.exists) block.details = resize<i32>(block.details, block.capacity)
  if (block.positionStarts.exists) block.positionStarts = resize<i32>(block.positionStarts, block.capacity)
}

function appendPositions(block: Block, postings: Postings, from: i32): void {
  let gap = 0
  for (let at = 0; at < from; at++) gap += postings.repeats[at]
  let written = block.positionCount
  const needed = written + 2 * (postings.count - from) + postings.gapCount - gap
  if (needed > block.positionCapacity) {
    block.positionCapacity = max(needed, block.positionCapacity + (block.positionCapacity >> 3))
    block.positions = resize<i32>(block.positions, block.positionCapacity)
  }
  const positions = block.positions
  for (let at = from, posting = block.count; at < postings.count; at++) {
    let position = postings.firstPositions[at]
    block.positionStarts[posting++] = written
    positions[written++] = position
    for (let left = postings.repeats[at]; left > 0; left--) {
      position += postings.positionGaps[gap++]
      positions[written++] = position
    }
    positions[written++] = END_OF_POSITIONS
  }
  block.positionCount = written
}

function permute(column: Ints, places: Ints, count: i32, spare: Ints): void {
  spare.copy(column, count)
  for (let at = 0; at < count; at++) column[places[at]] = spare[at]
}

/** A stable counting sort by word. The last posting must be of the last document. */
function groupByWord(block: Block): void {
  const count = block.count
  const size = block.vocabulary.size
  const terms = block.terms
  const wordOf = block.wordOf
  const cursors = temporary<i32>(size).fill(0, 0, size)
  const places = temporary<i32>(count)
  for (let at = 0; at < count; at++) {
    const word = wordOf[terms[at]]
    places[at] = word
    cursors[word] += 1
  }
  for (let term = 0, start = 0; term < size; term++) {
    block.wordStarts[term] = start
    start += cursors[term]
    cursors[term] = block.wordStarts[term]
  }
  for (let at = 0; at < count; at++) {
    const word = places[at]
    const place = cursors[word]
    places[at] = place
    cursors[word] = place + 1
  }
  block.groupedDocs = block.docs[count - 1] + 1
  const spare = temporary<i32>(count)
  permute(block.docs, places, count, spare)
  permute(terms, places, count, spare)
  permute(block.details, places, count, spare)
  if (block.positionStarts.exists) permute(block.positionStarts, places, count, spare)
  block.wordStarts[size] = count
  block.grouped = count
  block.counted = 0
  block.chunkCount = 0
}

/** For the postings from `from` on, whose documents and terms are in place behind the block's last. */
function appendDetails(block: Block, postings: Postings, from: i32, lengths: Bytes, fieldCount: i32): void {
  const count = postings.count - from
  const docs = block.docs.from(block.count)
  const terms = block.terms.from(block.count)
  const details = block.details.from(block.count)
  const fields = block.vocabulary.fields
  const repeats = postings.repeats.from(from)
  const firstPositions = postings.firstPositions.from(from)
  // The last round spills into the padding, or into postings yet to come.
  for (let at = 0; at < count; at += 4) {
    const position = i32x4.shl(i32x4.min_s(v128.load(firstPositions.address(at)), i32x4.splat(MAX_POSITION)), 16)
    const frequency = i32x4.min_u(i32x4.add(v128.load(repeats.address(at)), i32x4.splat(1)), i32x4.splat(255))
    v128.store(details.address(at), v128.or(position, frequency))
  }
  for (let at = 0; at < count; at++) details[at] |= (lengths[docs[at] * fieldCount + fields[terms[at]]] as i32) << 8
}

function appendPostings(block: Block, postings: Postings, firstDoc: i32, lengths: Bytes, fieldCount: i32): void {
  const from = lowerBound(postings.docs, firstDoc, 0, postings.count)
  const count = postings.count - from
  const isFirst = block.vocabulary.size === 0
  const map = admitTerms(block, postings.vocabulary)
  makeRoom(block, block.count + count)
  block.docs.from(block.count).copy(postings.docs.from(from), count)
  const terms = block.terms.from(block.count).copy(postings.terms.from(from), count)
  if (!isFirst) remap(terms, count, map)
  if (block.positionStarts.exists) appendPositions(block, postings, from)
  if (block.details.exists) appendDetails(block, postings, from, lengths, fieldCount)
  block.count += count
  if (count > 0) block.endDoc = block.docs[block.count - 1] + 1
  const isUntidy = count > 0 && block.count - block.grouped > block.count / UNGROUPED_SHARE
  if (isUntidy && !block.isPassing && !isOneWord(block)) groupByWord(block)
}

/** Returns a fourth column, for the decoder. */
function lendColumns(block: Block, count: i32, depth: i32): Ints {
  // Wide stores spill past a column's last item.
  const stride = count + 16
  const needed = (depth === COUNTING ? 2 : 4) * stride
  const capacity = max(needed, USUAL_PASSING)
  if (capacity !== passingCapacity) {
    free(passingColumns)
    // Should memory run out, nothing may point to what was freed.
    passingColumns = none<i32>()
    passingCapacity = 0
    passingColumns = allocate<i32>(capacity)
    passingCapacity = capacity
  }
  const columns = passingColumns
  block.capacity = count
  block.docs = columns
  block.terms = columns.from(stride)
  if (depth !== COUNTING) block.details = columns.from(2 * stride)
  return columns.from(3 * stride)
}

/** Decodes into the columns of an empty block, as touching fresh memory costs more than decoding does. */
function joinInPlace(block: Block, sources: Span<Postings>, sourceCount: i32, depth: i32): Postings {
  const all = emptyPostings()
  for (let at = 0; at < sourceCount; at++) all.count += sources[at].count
  all.firstPositions = block.isPassing ? lendColumns(block, all.count, depth) : temporary<i32>(all.count)
  makeRoom(block, all.count)
  all.docs = block.docs
  all.terms = block.terms
  all.repeats = block.details
  return joinInto(all, sources, sourceCount, depth)
}

/** Appends what runs and tails have of the documents from `firstDoc` on. `lengths` has a byte for each field of each document. */
export function appendToBlock(
  block: Block,
  sources: Span<Postings>,
  sourceCount: i32,
  depth: i32,
  firstDoc: i32,
  lengths: Bytes,
  fieldCount: i32,
): void {
  const inPlace = firstDoc === 0 && depth !== POSITIONS
  const postings = inPlace ? joinInPlace(block, sources, sourceCount, depth) : joinPostings(sources, sourceCount, depth)
  appendPostings(block, postings, firstDoc, lengths, fieldCount)
}
