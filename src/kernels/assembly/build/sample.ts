import { Vocabulary } from '../codec/vocabulary'
import { Growing, Ints, temporary } from '../memory'
import { LAST, occurrenceAt, postingAt, postingCount } from './document'
import { sortTerms, spellTerms, TermTable } from './term-table'

/** For each term of a sample in turn: its postings, and the bits of their frequencies and positions. */
const tallies = new Growing<i32>()
let sorted: Ints = tallies.items

/** About what a number's code takes once its chunk's order fits it. */
function codeBits(value: i32): i32 {
  return 33 - clz(value)
}

export function beginSample(): void {
  tallies.items.fill(0, 0, tallies.capacity)
}

/** Counts the current document, and returns its postings. */
export function addToSample(table: TermTable): i32 {
  const byTerm = tallies.room(2 * table.size)
  for (let index = 0; index < postingCount; index++) {
    const posting = postingAt(index)
    let bits = codeBits(posting.repeats)
    for (let at = posting.firstOccurrence, before = 0; at !== LAST; at = occurrenceAt(at).next) {
      bits += codeBits(occurrenceAt(at).position - before)
      before = occurrenceAt(at).position
    }
    byTerm[2 * posting.term] += 1
    byTerm[2 * posting.term + 1] += bits
  }
  return postingCount
}

export function sampleVocabulary(table: TermTable): Vocabulary {
  const terms = temporary<i32>(table.size)
  for (let term = 0; term < table.size; term++) terms[term] = term
  sorted = sortTerms(table, terms, table.size)
  return spellTerms(table, sorted, table.size)
}

/** For each term of the last `sampleVocabulary` in turn: its two tallies, and the bytes that front coding leaves of it. */
export function sampleTallies(vocabulary: Vocabulary): Ints {
  const rows = temporary<i32>(3 * vocabulary.size)
  for (let term = 0; term < vocabulary.size; term++) {
    rows[3 * term] = tallies.items[2 * sorted[term]]
    rows[3 * term + 1] = tallies.items[2 * sorted[term] + 1]
    rows[3 * term + 2] = vocabulary.lengthOf(term) - vocabulary.sharedWithPrevious(term)
  }
  return rows
}
