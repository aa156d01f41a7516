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
/** One step of growing ahead clears so many slots, or enters so many terms. */
const SLOTS_A_STEP = 1024
const TERMS_A_STEP = 256
/** A table that grows ahead and outgrows the first gets room for the second at once: that is free until used. */
const FEW_TERMS = 4096
const USUAL_TERMS = 128 * 1024
const USUAL_WORD_BYTES = 12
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

function slotAt(slots: usize, index: i32): Slot {
  return changetype<Slot>(slots + ((index as usize) << 4))
}

function firstSlot(hash: u64, slotCount: i32): i32 {
  return ((hash >> 32) as i32) & (slotCount - 1)
}

/** Numbers the terms of some documents, by their bytes. */
@unmanaged
export class TermTable {
  size: i32 = 0
  byteCount: i32 = 0
  records: Growing<i32> = new Growing<i32>()
  bytes: Growing<u8> = new Growing<u8>()
  /** Open addressing, at most three quarters full. Frequent terms come early, and so mostly get their first slot. */
  slots: usize = 0
  slotCount: i32 = 0
  /** Twice as many slots in the making: how many of them are cleared, and then how many terms they hold. */
  nextSlots: usize = 0
  cleared: i32 = 0
  entered: i32 = 0
  /** The first word of each block. */
  boundaries: Vocabulary = changetype<Vocabulary>(0)

  term(index: i32): Term {
    return changetype<Term>(this.records.items.address(index << 2))
  }

  wordOf(term: Term): usize {
    return this.bytes.items.address(term.start)
  }

  /** The word must not be empty. */
  intern(word: usize, length: i32, field: i32): i32 {
    const head = headOf(word, length)
    const tag = tagOf(length, field)
    let index = firstSlot(hashOf(word, length, head, tag), this.slotCount)
    let slot = slotAt(this.slots, index)
    while (
      slot.tag !== 0 &&
      !(slot.head === head && slot.tag === tag && (length <= 8 || this.spells(slot.term, word, length)))
    ) {
      index = (index + 1) & (this.slotCount - 1)
      slot = slotAt(this.slots, index)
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
    if (this.size * 4 > this.slotCount * 3) this.growAtOnce()
    return index
  }

  /** A short step towards more room. Taken after each document, it keeps growth from holding up the thread. */
  growAhead(): void {
    if (this.size > FEW_TERMS) {
      this.records.reserve(USUAL_TERMS << 2)
      this.bytes.reserve(USUAL_TERMS * USUAL_WORD_BYTES)
    }
    if (this.size * 8 > this.slotCount * 5) this.grow(SLOTS_A_STEP, TERMS_A_STEP)
  }

  growAtOnce(): void {
    // First, so that the larger slots can take their place.
    free(this.slots)
    this.slots = 0
    this.grow(2 * this.slotCount, this.size)
  }

  private grow(mostSlots: i32, mostTerms: i32): void {
    const slotCount = 2 * this.slotCount
    if (this.nextSlots === 0) this.nextSlots = allocate<u64>(2 * slotCount).address()
    const clearing = min(mostSlots, slotCount - this.cleared)
    memory.fill(changetype<usize>(slotAt(this.nextSlots, this.cleared)), 0, (clearing as usize) << 4)
    this.cleared += clearing
    if (this.cleared < slotCount) return
    for (let end = min(this.size, this.entered + mostTerms); this.entered < end; ) this.enter(this.entered++, slotCount)
    if (this.entered < this.size) return
    free(this.slots)
    this.slots = this.nextSlots
    this.slotCount = slotCount
    this.nextSlots = 0
    this.cleared = 0
    this.entered = 0
  }

  private enter(index: i32, slotCount: i32): void {
    const term = this.term(index)
    const head = headOf(this.wordOf(term), term.length)
    const tag = tagOf(term.length, term.home & 255)
    let place = firstSlot(hashOf(this.wordOf(term), term.length, head, tag), slotCount)
    while (slotAt(this.nextSlots, place).tag !== 0) place = (place + 1) & (slotCount - 1)
    const slot = slotAt(this.nextSlots, place)
    slot.head = head
    slot.tag = tag
    slot.term = index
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
  table.slotCount = INITIAL_SLOTS / 2
  table.growAtOnce()
  divideTermTable(table, boundaries)
  return table
}

export function clearTermTable(table: TermTable): void {
  table.size = 0
  table.byteCount = 0
  table.cleared = 0
  table.entered = 0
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
  free(table.nextSlots)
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
