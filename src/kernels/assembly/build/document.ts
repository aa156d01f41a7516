/** The document being indexed: one posting for each of its terms, with a linked list of its occurrences. */
import { Bytes, Growing, Ints } from '../memory'
import { TermTable } from './term-table'

export const LAST = -1

@unmanaged
export class Posting {
  term: i32
  repeats: i32
  firstOccurrence: i32
  lastOccurrence: i32
}

@unmanaged
export class Occurrence {
  position: i32
  next: i32
}

const postings = new Growing<i32>()
const occurrences = new Growing<i32>()
export let postingCount = 0
let occurrenceCount = 0

export function postingAt(index: i32): Posting {
  return changetype<Posting>(postings.items.address(index << 2))
}

export function occurrenceAt(index: i32): Occurrence {
  return changetype<Occurrence>(occurrences.items.address(index << 1))
}

export function beginDocument(): void {
  postingCount = 0
  occurrenceCount = 0
}

/**
 * Adds `count` words, each three numbers of `words`: its start and end in `bytes`, and its position.
 * A term that comes again at no later position is not counted again, so a repeated value counts once.
 */
export function addWords(table: TermTable, bytes: Bytes, words: Ints, count: i32, field: i32): void {
  postings.room((postingCount + count) << 2)
  occurrences.room((occurrenceCount + count) << 1)
  // All look-ups come first: nothing depends on them yet, so their cache misses overlap.
  for (let at = 0; at < 3 * count; at += 3)
    words[at] = table.intern(bytes.address(words[at]), words[at + 1] - words[at], field)
  for (let at = 0; at < 3 * count; at += 3) {
    const index = words[at]
    const term = table.term(index)
    const occurrence = occurrenceCount++
    occurrenceAt(occurrence).position = words[at + 2]
    occurrenceAt(occurrence).next = LAST
    // A sparse set: a scratch value left by another document does not lead back to this term.
    if ((term.scratch as u32) < (postingCount as u32) && postingAt(term.scratch).term === index) {
      const posting = postingAt(term.scratch)
      const last = occurrenceAt(posting.lastOccurrence)
      if (words[at + 2] <= last.position) continue
      last.next = occurrence
      posting.lastOccurrence = occurrence
      posting.repeats++
    } else {
      term.scratch = postingCount
      const posting = postingAt(postingCount++)
      posting.term = index
      posting.repeats = 0
      posting.firstOccurrence = occurrence
      posting.lastOccurrence = occurrence
    }
  }
}
