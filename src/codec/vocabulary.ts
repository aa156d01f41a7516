import { asBuffer, partitionPoint } from './arrays.js'
import type { ByteReader, ByteWriter } from './bytes.js'
import { readColumn, writeColumn } from './column.js'
import type { Key } from './keys.js'

/**
 * Terms in order. A term is a word in one field, so a word is a few adjacent terms and a prefix is a
 * range of them. Immutable once filled.
 */
export class Vocabulary {
  size = 0
  readonly bytes: Uint8Array
  /** Term `t` spells `bytes[offsets[t]..offsets[t + 1]]`. */
  readonly offsets: Int32Array
  readonly fields: Uint8Array

  constructor(terms: number, bytes: number) {
    this.bytes = new Uint8Array(bytes)
    this.offsets = new Int32Array(terms + 1)
    this.fields = new Uint8Array(terms)
  }

  get byteSize(): number {
    return this.bytes.length + this.fields.length * 5
  }

  /** Adds a term that sorts after all others. */
  push(source: Uint8Array, start: number, end: number, field: number): void {
    const { bytes } = this
    let length = this.offsets[this.size]
    for (let at = start; at < end; at++) bytes[length++] = source[at]
    this.fields[this.size++] = field
    this.offsets[this.size] = length
  }

  pushFrom(other: Vocabulary, term: number): void {
    this.push(other.bytes, other.offsets[term], other.offsets[term + 1], other.fields[term])
  }

  lengthOf(term: number): number {
    return this.offsets[term + 1] - this.offsets[term]
  }

  /** The word of `term`, without its first `skipped` bytes. */
  key(term: number, skipped = 0): Key {
    const [start, end] = [this.offsets[term] + skipped, this.offsets[term + 1]]
    // Short strings are quickest built by hand; longer ones would become ropes.
    if (end - start > 12) return asBuffer(this.bytes).toString('latin1', start, end)
    let key = ''
    for (let at = start; at < end; at++) key += String.fromCharCode(this.bytes[at])
    return key
  }

  /** The first term whose word is not below `key`. */
  seek(key: Key): number {
    return partitionPoint(this.size, (term) => this.isBelow(term, key))
  }

  isBelow(term: number, key: Key): boolean {
    const start = this.offsets[term]
    const length = this.lengthOf(term)
    for (let at = 0; at < length && at < key.length; at++) {
      const difference = this.bytes[start + at] - key.charCodeAt(at)
      if (difference !== 0) return difference < 0
    }
    return length < key.length
  }

  /** How many leading bytes `term` has in common with the term before it. */
  sharedBytes(term: number): number {
    if (term === 0) return 0
    const previous = this.offsets[term - 1]
    const start = this.offsets[term]
    const most = Math.min(start - previous, this.lengthOf(term))
    let shared = 0
    while (shared < most && this.bytes[previous + shared] === this.bytes[start + shared]) shared++
    return shared
  }

  startsWord(term: number): boolean {
    return term === 0 || this.sharedBytes(term) < this.lengthOf(term)
  }
}

export function compareBytes(
  a: Uint8Array,
  aFrom: number,
  aTo: number,
  b: Uint8Array,
  bFrom: number,
  bTo: number,
): number {
  for (let i = aFrom, j = bFrom; i < aTo && j < bTo; i++, j++) if (a[i] !== b[j]) return a[i] - b[j]
  return aTo - aFrom - (bTo - bFrom)
}

export function compareTerms(a: Vocabulary, i: number, b: Vocabulary, j: number): number {
  const order = compareBytes(a.bytes, a.offsets[i], a.offsets[i + 1], b.bytes, b.offsets[j], b.offsets[j + 1])
  return order || a.fields[i] - b.fields[j]
}

/** Front coding: each term is the length it shares with the one before, and the rest. */
export function writeVocabulary(writer: ByteWriter, vocabulary: Vocabulary): void {
  const { size, offsets, bytes } = vocabulary
  const shared = new Int32Array(size)
  const rest = new Int32Array(size)
  for (let term = 0; term < size; term++) {
    shared[term] = vocabulary.sharedBytes(term)
    rest[term] = vocabulary.lengthOf(term) - shared[term]
  }
  writer.number(size)
  writer.number(offsets[size])
  writeColumn(writer, shared, size)
  writeColumn(writer, rest, size)
  writeColumn(writer, new Int32Array(vocabulary.fields.subarray(0, size)), size)
  writer.reserve(offsets[size])
  for (let term = 0; term < size; term++) {
    for (let at = offsets[term] + shared[term]; at < offsets[term + 1]; at++) writer.bytes[writer.length++] = bytes[at]
  }
}

export function readVocabulary(reader: ByteReader): Vocabulary {
  const size = reader.number()
  const vocabulary = new Vocabulary(size, reader.number())
  const shared = readColumn(reader, size)
  const rest = readColumn(reader, size)
  vocabulary.fields.set(readColumn(reader, size))
  const { bytes, offsets } = vocabulary
  const source = reader.bytes
  let read = reader.at
  for (let term = 0, length = 0, previous = 0; term < size; term++) {
    for (let at = 0; at < shared[term]; at++) bytes[length++] = bytes[previous + at]
    for (let at = 0; at < rest[term]; at++) bytes[length++] = source[read++]
    previous = offsets[term]
    offsets[term + 1] = length
  }
  reader.at = read
  vocabulary.size = size
  return vocabulary
}
