/** The postings of unflushed documents: a list for each block, which a query can read from any document on. */
import { Postings, temporaryPostings } from '../codec/postings'
import { temporaryVocabulary, Vocabulary } from '../codec/vocabulary'
import { allocate, free, Ints, resize } from '../memory'
import { LAST, occurrenceAt, postingAt, postingCount } from './document'
import { divideTermTable, localise, TermTable } from './term-table'

@unmanaged
class Entry {
  doc: i32
  term: i32
  repeats: i32
  firstPosition: i32
}

@unmanaged
class List {
  entries: Ints
  length: i32
  capacity: i32
  /** The gaps between each entry's positions, entry after entry. */
  gaps: Ints
  gapCount: i32
  gapCapacity: i32

  at(index: i32): Entry {
    return changetype<Entry>(this.entries.address(index << 2))
  }

  append(): Entry {
    if (this.length === this.capacity) {
      this.capacity = max(32, 2 * this.capacity)
      this.entries = resize<i32>(this.entries, this.capacity << 2)
    }
    return this.at(this.length++)
  }

  /** Where that many more gaps go. */
  appendGaps(count: i32): Ints {
    this.gapCount += count
    if (this.gapCount > this.gapCapacity) {
      this.gapCapacity = max(32, 2 * this.gapCount)
      this.gaps = resize<i32>(this.gaps, this.gapCapacity)
    }
    return this.gaps.from(this.gapCount - count)
  }
}

@unmanaged
export class Tail {
  table: TermTable = changetype<TermTable>(0)
  lists: usize = 0

  listOfTerm(term: i32): List {
    return listAt(this.lists, this.table.term(term).home >>> 8)
  }
}

function listAt(lists: usize, block: i32): List {
  return changetype<List>(lists + block * offsetof<List>())
}

function emptyLists(blocks: i32): usize {
  const bytes = blocks * (offsetof<List>() as i32)
  return allocate<u8>(bytes).fill(0, 0, bytes).address()
}

function freeLists(lists: usize, blocks: i32): void {
  for (let block = 0; block < blocks; block++) {
    free(listAt(lists, block).entries)
    free(listAt(lists, block).gaps)
  }
  free(lists)
}

export function createTail(table: TermTable): Tail {
  const tail = new Tail()
  tail.table = table
  tail.lists = emptyLists(table.boundaries.size)
  return tail
}

/** Must come before its table is destroyed. */
export function destroyTail(tail: Tail): void {
  freeLists(tail.lists, tail.table.boundaries.size)
  free(tail)
}

/** Adds the current document, and returns its postings. */
export function appendToTail(tail: Tail, doc: i32): i32 {
  for (let index = 0; index < postingCount; index++) {
    const posting = postingAt(index)
    const list = tail.listOfTerm(posting.term)
    const entry = list.append()
    let occurrence = occurrenceAt(posting.firstOccurrence)
    entry.doc = doc
    entry.term = posting.term
    entry.repeats = posting.repeats
    entry.firstPosition = occurrence.position
    const gaps = list.appendGaps(posting.repeats)
    for (let gap = 0; occurrence.next !== LAST; occurrence = occurrenceAt(occurrence.next))
      gaps[gap++] = occurrenceAt(occurrence.next).position - occurrence.position
  }
  tail.table.growAhead()
  return postingCount
}

/** Follows a split: `boundaries` must include all the earlier ones. */
export function divideTail(tail: Tail, boundaries: Vocabulary): void {
  const lists = tail.lists
  const blocks = tail.table.boundaries.size
  divideTermTable(tail.table, boundaries)
  tail.lists = emptyLists(boundaries.size)
  for (let block = 0; block < blocks; block++) {
    const list = listAt(lists, block)
    for (let at = 0, gap = 0; at < list.length; gap += list.at(at++).repeats) {
      const entry = list.at(at)
      const target = tail.listOfTerm(entry.term)
      memory.copy(changetype<usize>(target.append()), changetype<usize>(entry), offsetof<Entry>())
      target.appendGaps(entry.repeats).copy(list.gaps.from(gap), entry.repeats)
    }
  }
  freeLists(lists, blocks)
}

export function tailLength(tail: Tail, block: i32): i32 {
  return listAt(tail.lists, block).length
}

/** The postings in a block of the documents `from..to`, or null if there are none. */
export function tailPostings(tail: Tail, block: i32, from: i32, to: i32): Postings | null {
  const list = listAt(tail.lists, block)
  // What is wanted is mostly the last few, so the search walks back from the end.
  let end = list.length
  let gapsEnd = list.gapCount
  while (end > 0 && list.at(end - 1).doc >= to) gapsEnd -= list.at(--end).repeats
  let start = end
  let gaps = 0
  while (start > 0 && list.at(start - 1).doc >= from) gaps += list.at(--start).repeats
  const count = end - start
  if (count === 0) return null
  const postings = temporaryPostings(count, gaps)
  for (let at = 0; at < count; at++) {
    const entry = list.at(start + at)
    postings.docs[at] = entry.doc
    postings.terms[at] = entry.term
    postings.repeats[at] = entry.repeats
    postings.firstPositions[at] = entry.firstPosition
  }
  postings.positionGaps.copy(list.gaps.from(gapsEnd - gaps), gaps)
  postings.vocabulary = localise(tail.table, postings.terms, count)
  return postings
}

/** The terms that the tail met from its `first` on, in that order. */
export function tailTerms(tail: Tail, first: i32): Vocabulary {
  const table = tail.table
  const terms = temporaryVocabulary(
    table.size - first,
    first < table.size ? table.byteCount - table.term(first).start : 0,
  )
  for (let at = first; at < table.size; at++) terms.push(table.wordOf(table.term(at)), table.term(at).length, 0)
  return terms
}
