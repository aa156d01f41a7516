/** The postings of unflushed documents: a list for each block, which a query can read from any document on. */
import { Postings, temporaryPostings } from '../codec/postings'
import { temporaryVocabulary, Vocabulary } from '../codec/vocabulary'
import { allocate, free, Growing, Ints, resize } from '../memory'
import { LAST, occurrenceAt, postingAt, postingCount } from './document'
import { divideTermTable, localise, TermTable } from './term-table'

@unmanaged
class Entry {
  doc: i32
  term: i32
  repeats: i32
  /** Where its first position lies, followed by its gaps. */
  positions: i32
}

@unmanaged
class List {
  entries: Ints
  length: i32
  capacity: i32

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

  /** The first entry whose document is at least `doc`. */
  seek(doc: i32): i32 {
    let low = 0
    for (let high = this.length; low < high; ) {
      const middle = (low + high) >>> 1
      if (this.at(middle).doc < doc) low = middle + 1
      else high = middle
    }
    return low
  }
}

@unmanaged
export class Tail {
  table: TermTable = changetype<TermTable>(0)
  lists: usize = 0
  positions: Growing<i32> = new Growing<i32>()
  positionCount: i32 = 0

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
  for (let block = 0; block < blocks; block++) free(listAt(lists, block).entries)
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
  tail.positions.destroy()
  free(tail)
}

/** Adds the current document, and returns its postings. */
export function appendToTail(tail: Tail, doc: i32): i32 {
  for (let index = 0; index < postingCount; index++) {
    const posting = postingAt(index)
    const entry = tail.listOfTerm(posting.term).append()
    entry.doc = doc
    entry.term = posting.term
    entry.repeats = posting.repeats
    entry.positions = tail.positionCount
    const positions = tail.positions.room(tail.positionCount + posting.repeats + 1)
    for (let at = posting.firstOccurrence, before = 0; at !== LAST; at = occurrenceAt(at).next) {
      positions[tail.positionCount++] = occurrenceAt(at).position - before
      before = occurrenceAt(at).position
    }
  }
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
    for (let at = 0; at < list.length; at++) {
      memory.copy(
        changetype<usize>(tail.listOfTerm(list.at(at).term).append()),
        changetype<usize>(list.at(at)),
        offsetof<Entry>(),
      )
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
  const start = list.seek(from)
  const count = list.seek(to) - start
  if (count <= 0) return null
  let gaps = 0
  for (let at = 0; at < count; at++) gaps += list.at(start + at).repeats
  const postings = temporaryPostings(count, gaps)
  const positions = tail.positions.items
  for (let at = 0, gap = 0; at < count; at++) {
    const entry = list.at(start + at)
    postings.docs[at] = entry.doc
    postings.terms[at] = entry.term
    postings.repeats[at] = entry.repeats
    postings.firstPositions[at] = positions[entry.positions]
    for (let repeat = 1; repeat <= entry.repeats; repeat++)
      postings.positionGaps[gap++] = positions[entry.positions + repeat]
  }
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
