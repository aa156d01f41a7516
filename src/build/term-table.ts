import { withRoom } from '../codec/arrays.js'
import type { Key } from '../codec/keys.js'
import { compareBytes, Vocabulary } from '../codec/vocabulary.js'

/** A term's record: all that the hot path needs of it shares a cache line. */
export const RECORD = 4
const START = 0
const END = 1
/** The field in the low byte, the block above it. */
const HOME = 2
/** Free for whoever is working through the terms. */
export const SCRATCH = 3

const INITIAL_SLOTS = 1024

function spellOut(keys: Key[]): Vocabulary {
  const text = new Uint8Array(Buffer.from(keys.join(''), 'latin1'))
  const spelled = new Vocabulary(keys.length, text.length)
  for (const key of keys)
    spelled.push(text, spelled.offsets[spelled.size], spelled.offsets[spelled.size] + key.length, 0)
  return spelled
}

/** Numbers the terms of some documents, by their bytes. No string is made. */
export class TermTable {
  size = 0
  records: Int32Array = new Int32Array(RECORD * 256)
  private bytes: Uint8Array = new Uint8Array(4096)
  private byteCount = 0
  /** Open addressing: a hash and a term number plus one in turn, so most misses never leave the slot. */
  private slots: Int32Array = new Int32Array(2 * INITIAL_SLOTS)
  private shift = 32 - Math.log2(INITIAL_SLOTS)
  private boundaries: Vocabulary

  /** `lows` are the first keys of the blocks. */
  constructor(lows: Key[]) {
    this.boundaries = spellOut(lows)
  }

  /** Memory for the terms now held, with what growing the arrays leaves behind. */
  get byteSize(): number {
    return this.size * 64 + this.byteCount * 2
  }

  fieldOf(term: number): number {
    return this.records[term * RECORD + HOME] & 255
  }

  blockOf(term: number): number {
    return this.records[term * RECORD + HOME] >>> 8
  }

  intern(word: Uint8Array, start: number, end: number, wordHash: number, field: number): number {
    const { slots, records, bytes } = this
    const hash = Math.imul(wordHash + field, 0x9e3779b1)
    const mask = slots.length - 1
    for (let slot = (hash >>> this.shift) << 1; ; slot = (slot + 2) & mask) {
      const term = slots[slot + 1] - 1
      if (term < 0) return this.add(word, start, end, hash, field, slot)
      if (slots[slot] !== hash) continue
      // Equal words with equal hashes are in the same field: the multiplier is odd.
      let known = records[term * RECORD + START]
      if (records[term * RECORD + END] - known !== end - start) continue
      let at = start
      while (at < end && bytes[known++] === word[at]) at++
      if (at === end) return term
    }
  }

  spell(term: number, visit: (bytes: Uint8Array, start: number, end: number) => void): void {
    visit(this.bytes, this.records[term * RECORD + START], this.records[term * RECORD + END])
  }

  /** Assigns the terms to other blocks. */
  divideAt(lows: Key[]): void {
    this.boundaries = spellOut(lows)
    const { records } = this
    for (let at = 0; at < this.size * RECORD; at += RECORD) {
      records[at + HOME] =
        (this.findBlock(this.bytes, records[at + START], records[at + END]) << 8) | (records[at + HOME] & 255)
    }
  }

  /** Forgets all terms and keeps the memory. */
  clear(): void {
    this.size = 0
    this.byteCount = 0
    this.slots.fill(0)
  }

  /** Orders distinct terms and spells them out. */
  sort(terms: number[]): Vocabulary {
    const { records, bytes } = this
    terms.sort((a, b) => {
      const [i, j] = [a * RECORD, b * RECORD]
      const order = compareBytes(bytes, records[i], records[i + END], bytes, records[j], records[j + END])
      return order || records[i + HOME] - records[j + HOME]
    })
    let length = 0
    for (const term of terms) length += records[term * RECORD + END] - records[term * RECORD + START]
    const vocabulary = new Vocabulary(terms.length, length)
    for (const term of terms) {
      vocabulary.push(bytes, records[term * RECORD + START], records[term * RECORD + END], this.fieldOf(term))
    }
    return vocabulary
  }

  /** Replaces the first `count` of `terms` by their places in the sorted vocabulary of just those terms. */
  localise(terms: Int32Array, count: number): Vocabulary {
    const { records } = this
    const distinct: number[] = []
    for (let at = 0; at < count; at++) {
      // A sparse set: a stale scratch value does not lead back to its term.
      const place = records[terms[at] * RECORD + SCRATCH]
      if (place < distinct.length && distinct[place] === terms[at]) continue
      records[terms[at] * RECORD + SCRATCH] = distinct.push(terms[at]) - 1
    }
    const vocabulary = this.sort(distinct)
    for (let place = 0; place < distinct.length; place++) records[distinct[place] * RECORD + SCRATCH] = place
    for (let at = 0; at < count; at++) terms[at] = records[terms[at] * RECORD + SCRATCH]
    return vocabulary
  }

  private add(word: Uint8Array, start: number, end: number, hash: number, field: number, slot: number): number {
    const term = this.size++
    this.records = withRoom(this.records, this.size * RECORD, 2)
    this.bytes = withRoom(this.bytes, this.byteCount + end - start, 2)
    const { records, bytes } = this
    records[term * RECORD + START] = this.byteCount
    for (let at = start; at < end; at++) bytes[this.byteCount++] = word[at]
    records[term * RECORD + END] = this.byteCount
    records[term * RECORD + HOME] = (this.findBlock(word, start, end) << 8) | field
    this.slots[slot] = hash
    this.slots[slot + 1] = term + 1
    if (this.size * 4 > this.slots.length) this.grow()
    return term
  }

  private findBlock(word: Uint8Array, start: number, end: number): number {
    const { bytes, offsets, size } = this.boundaries
    let low = 0
    for (let high = size; high - low > 1; ) {
      const middle = (low + high) >>> 1
      if (compareBytes(bytes, offsets[middle], offsets[middle + 1], word, start, end) <= 0) low = middle
      else high = middle
    }
    return low
  }

  private grow(): void {
    const old = this.slots
    const slots = new Int32Array(old.length * 2)
    this.shift--
    for (let at = 0; at < old.length; at += 2) {
      if (old[at + 1] === 0) continue
      let slot = (old[at] >>> this.shift) << 1
      while (slots[slot + 1] !== 0) slot = (slot + 2) & (slots.length - 1)
      slots[slot] = old[at]
      slots[slot + 1] = old[at + 1]
    }
    this.slots = slots
  }
}
