import { compareBytes, copyShort, sharedBytes, temporaryVocabulary, Vocabulary } from '../codec/vocabulary'
import { allocate, free, Growing, Ints, temporary } from '../memory'

@unmanaged
export class Term {
  start: i32
  length: i32
  /** The field in the low byte, the block above it. */
  home: i32
  /** Free for whoever is working through the terms. */
  scratch: i32
}

/** A word of up to eight bytes is compared without leaving its slot. */
@unmanaged
class Slot {
  head: u64
  /** The length above the field. Zero marks a free slot. */
  tag: u32
  term: i32
}

const INITIAL_SLOTS = 1024
const MIX: u64 = 0x9e3779b97f4a7c15

function headOf(word: usize, length: i32): u64 {
  return load<u64>(word) & (u64.MAX_VALUE >> ((max(0, 8 - length) * 8) as u64))
}

function hashOf(word: usize, length: i32, head: u64, tag: u32): u64 {
  let hash = (head + tag) * MIX
  for (let at = 8; at < length; at += 8) hash = (rotl(hash, 29) + headOf(word + at, length - at)) * MIX
  return (hash ^ (hash >> 32)) * MIX
}

function tagOf(length: i32, field: i32): u32 {
  return (min(length, 0xffffff) << 8) | field
}

/** Numbers the terms of some documents, by their bytes. */
@unmanaged
export class TermTable {
  size: i32 = 0
  byteCount: i32 = 0
  records: Growing<i32> = new Growing<i32>()
  bytes: Growing<u8> = new Growing<u8>()
  /** Open addressing, at most half full. */
  slots: usize = 0
  slotCount: i32 = 0
  /** The first word of each block. */
  boundaries: Vocabulary = changetype<Vocabulary>(0)

  term(index: i32): Term {
    return changetype<Term>(this.records.items.address(index << 2))
  }

  wordOf(term: Term): usize {
    return this.bytes.items.address(term.start)
  }

  private firstSlot(hash: u64): i32 {
    return ((hash >> 32) as i32) & (this.slotCount - 1)
  }

  private slot(index: i32): Slot {
    return changetype<Slot>(this.slots + ((index as usize) << 4))
  }

  /** The word must not be empty. */
  intern(word: usize, length: i32, field: i32): i32 {
    const head = headOf(word, length)
    const tag = tagOf(length, field)
    let index = this.firstSlot(hashOf(word, length, head, tag))
    let slot = this.slot(index)
    while (
      slot.tag !== 0 &&
      !(slot.head === head && slot.tag === tag && (length <= 8 || this.spells(slot.term, word, length)))
    ) {
      index = (index + 1) & (this.slotCount - 1)
      slot = this.slot(index)
    }
    return slot.tag === 0 ? this.add(word, length, field, slot) : slot.term
  }

  private spells(index: i32, word: usize, length: i32): bool {
    const term = this.term(index)
    return term.length === length && sharedBytes(this.wordOf(term), word, length) === length
  }

  private add(word: usize, length: i32, field: i32, slot: Slot): i32 {
    const index = this.size++
    this.records.room(this.size << 2)
    const term = this.term(index)
    term.start = this.byteCount
    term.length = length
    term.home = (this.findBlock(word, length) << 8) | field
    this.byteCount += length
    copyShort(this.bytes.room(this.byteCount).address(term.start), word, length)
    slot.head = headOf(word, length)
    slot.tag = tagOf(length, field)
    slot.term = index
    if (this.size * 2 > this.slotCount) this.rehash(this.slotCount * 2)
    return index
  }

  rehash(slotCount: i32): void {
    free(this.slots)
    this.slotCount = slotCount
    this.slots = allocate<u64>(2 * slotCount)
      .fill(0, 0, 2 * slotCount)
      .address()
    for (let at = 0; at < this.size; at++) {
      const term = this.term(at)
      const head = headOf(this.wordOf(term), term.length)
      const tag = tagOf(term.length, term.home & 255)
      let index = this.firstSlot(hashOf(this.wordOf(term), term.length, head, tag))
      while (this.slot(index).tag !== 0) index = (index + 1) & (slotCount - 1)
      const slot = this.slot(index)
      slot.head = head
      slot.tag = tag
      slot.term = at
    }
  }

  findBlock(word: usize, length: i32): i32 {
    const boundaries = this.boundaries
    let low = 0
    for (let high = boundaries.size; high - low > 1; ) {
      const middle = (low + high) >>> 1
      if (compareBytes(boundaries.address(middle), boundaries.lengthOf(middle), word, length) <= 0) low = middle
      else high = middle
    }
    return low
  }

  isBefore(a: i32, b: i32): bool {
    const first = this.term(a)
    const second = this.term(b)
    const order = compareBytes(this.wordOf(first), first.length, this.wordOf(second), second.length)
    return order !== 0 ? order < 0 : first.home < second.home
  }
}

/** Assigns the terms to the blocks that start at `boundaries`. */
export function divideTermTable(table: TermTable, boundaries: Vocabulary): void {
  free(table.boundaries)
  table.boundaries = boundaries.clone()
  for (let at = 0; at < table.size; at++) {
    const term = table.term(at)
    term.home = (table.findBlock(table.wordOf(term), term.length) << 8) | (term.home & 255)
  }
}

export function createTermTable(boundaries: Vocabulary): TermTable {
  const table = new TermTable()
  table.rehash(INITIAL_SLOTS)
  divideTermTable(table, boundaries)
  return table
}

export function clearTermTable(table: TermTable): void {
  table.size = 0
  table.byteCount = 0
  memory.fill(table.slots, 0, (table.slotCount as usize) << 4)
}

/** Memory for the terms now held, with the slots and the room to grow that go with them. */
export function termTableBytes(table: TermTable): f64 {
  return (table.size as f64) * 88 + (table.byteCount as f64) * 1.5
}

export function destroyTermTable(table: TermTable): void {
  table.records.destroy()
  table.bytes.destroy()
  free(table.slots)
  free(table.boundaries)
  free(table)
}

/** A merge sort. The result may be `terms` or a temporary. */
export function sortTerms(table: TermTable, terms: Ints, count: i32): Ints {
  let source = terms
  let target = temporary<i32>(count)
  for (let width = 1; width < count; width *= 2) {
    for (let start = 0; start < count; start += 2 * width) {
      const middle = min(count, start + width)
      const end = min(count, middle + width)
      for (let at = start, left = start, right = middle; at < end; at++) {
        const takeRight = left === middle || (right < end && table.isBefore(source[right], source[left]))
        target[at] = source[select(right, left, takeRight)]
        right += i32(takeRight)
        left += i32(!takeRight)
      }
    }
    const sorted = target
    target = source
    source = sorted
  }
  return source
}

/** Spells out sorted terms, and leaves each one's place in its scratch. */
export function spellTerms(table: TermTable, sorted: Ints, count: i32): Vocabulary {
  let bytes = 0
  for (let at = 0; at < count; at++) bytes += table.term(sorted[at]).length
  const vocabulary = temporaryVocabulary(count, bytes)
  for (let at = 0; at < count; at++) {
    const term = table.term(sorted[at])
    term.scratch = at
    vocabulary.push(table.wordOf(term), term.length, term.home as u8)
  }
  return vocabulary
}

/** Replaces `terms` by their places in the sorted vocabulary of just those terms. */
export function localise(table: TermTable, terms: Ints, count: i32): Vocabulary {
  const distinct = temporary<i32>(min(count, table.size))
  let size = 0
  for (let at = 0; at < count; at++) {
    // A sparse set: a stale scratch value does not lead back to its term.
    const term = table.term(terms[at])
    if ((term.scratch as u32) < (size as u32) && distinct[term.scratch] === terms[at]) continue
    term.scratch = size
    distinct[size++] = terms[at]
  }
  const vocabulary = spellTerms(table, sortTerms(table, distinct, size), size)
  for (let at = 0; at < count; at++) terms[at] = table.term(terms[at]).scratch
  return vocabulary
}
