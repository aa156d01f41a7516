import { allocate, Bytes, Ints, temporary } from '../memory'
import { readColumn, writeColumn } from './column'
import { claim, cursor, moveCursor, readNumber, writeNumber } from './stream'

/** How many leading bytes two strings share, up to `most`. */
export function sharedBytes(a: usize, b: usize, most: i32): i32 {
  for (let at = 0; at < most; at += 8) {
    const difference = load<u64>(a + at) ^ load<u64>(b + at)
    if (difference !== 0) return min(most, at + ((ctz(difference) as i32) >> 3))
  }
  return most
}

export function compareBytes(a: usize, aLength: i32, b: usize, bLength: i32): i32 {
  const most = min(aLength, bLength)
  const shared = sharedBytes(a, b, most)
  return shared === most ? aLength - bLength : (load<u8>(a + shared) as i32) - (load<u8>(b + shared) as i32)
}

/** For short strings, where a call to copy costs more than the copy. May write up to 7 bytes too many. */
export function copyShort(to: usize, from: usize, length: i32): void {
  for (let at = 0; at < length; at += 8) store<u64>(to + at, load<u64>(from + at))
}

/**
 * Terms in order. A term is a word in one field, so a word is a few adjacent terms and a prefix is a
 * range of them. It is one allocation. The class of the same name in src/codec reads these fields.
 */
@unmanaged
export class Vocabulary {
  size: i32
  /** Term `t` spells `bytes[offsets[t]..offsets[t + 1]]`. */
  offsets: Ints
  fields: Bytes
  bytes: Bytes

  address(term: i32): usize {
    return this.bytes.address(this.offsets[term])
  }

  lengthOf(term: i32): i32 {
    return this.offsets[term + 1] - this.offsets[term]
  }

  get byteCount(): i32 {
    return this.offsets[this.size]
  }

  /** Adds a term that sorts after all others. */
  push(word: usize, length: i32, field: u8): void {
    const term = this.size
    copyShort(this.address(term), word, length)
    this.fields[term] = field
    this.offsets[term + 1] = this.offsets[term] + length
    this.size = term + 1
  }

  pushFrom(other: Vocabulary, term: i32): void {
    this.push(other.address(term), other.lengthOf(term), other.fields[term])
  }

  /** How many leading bytes `term` has in common with the term before it. */
  sharedWithPrevious(term: i32): i32 {
    if (term === 0) return 0
    return sharedBytes(this.address(term - 1), this.address(term), min(this.lengthOf(term - 1), this.lengthOf(term)))
  }

  /** A lasting copy. */
  clone(): Vocabulary {
    const size = this.size
    const copy = layOut(allocate<u8>(bytesFor(size, this.byteCount)), size)
    copy.size = size
    copy.offsets.copy(this.offsets, size + 1)
    copy.fields.copy(this.fields, size)
    copy.bytes.copy(this.bytes, this.byteCount)
    return copy
  }
}

function bytesFor(terms: i32, bytes: i32): i32 {
  return (offsetof<Vocabulary>() as i32) + 5 * terms + 4 + bytes
}

function layOut(allocation: Bytes, terms: i32): Vocabulary {
  const vocabulary = changetype<Vocabulary>(allocation)
  vocabulary.size = 0
  vocabulary.offsets = changetype<Ints>(allocation.address() + offsetof<Vocabulary>())
  vocabulary.offsets[0] = 0
  vocabulary.fields = changetype<Bytes>(vocabulary.offsets.address(terms + 1))
  vocabulary.bytes = vocabulary.fields.from(terms)
  return vocabulary
}

/** Empty, with room for so many terms and bytes. */
export function temporaryVocabulary(terms: i32, bytes: i32): Vocabulary {
  return layOut(temporary<u8>(bytesFor(terms, bytes)), terms)
}

export function pushTerm(vocabulary: Vocabulary, word: usize, length: i32, field: u8): void {
  vocabulary.push(word, length, field)
}

export function startsWord(vocabulary: Vocabulary, term: i32): bool {
  return vocabulary.sharedWithPrevious(term) < vocabulary.lengthOf(term)
}

export function compareTerms(a: Vocabulary, i: i32, b: Vocabulary, j: i32): i32 {
  const order = compareBytes(a.address(i), a.lengthOf(i), b.address(j), b.lengthOf(j))
  return order !== 0 ? order : (a.fields[i] as i32) - (b.fields[j] as i32)
}

/** The union of two vocabularies. Each map is told where the terms of its side went. */
export function mergeVocabularies(a: Vocabulary, b: Vocabulary, fromA: Ints, fromB: Ints): Vocabulary {
  const merged = temporaryVocabulary(a.size + b.size, a.byteCount + b.byteCount)
  for (let i = 0, j = 0; i < a.size || j < b.size; ) {
    const order = i === a.size ? 1 : j === b.size ? -1 : compareTerms(a, i, b, j)
    const term = merged.size
    merged.pushFrom(select(a, b, order <= 0), select(i, j, order <= 0))
    fromA[i] = term
    fromB[j] = term
    i += i32(order <= 0)
    j += i32(order >= 0)
  }
  return merged
}

/** Front coding: each term is the length it shares with the one before, and the rest. */
export function writeVocabulary(vocabulary: Vocabulary): void {
  const size = vocabulary.size
  const shared = temporary<i32>(size)
  const column = temporary<i32>(size)
  writeNumber(size)
  writeNumber(vocabulary.byteCount)
  for (let term = 0; term < size; term++) shared[term] = vocabulary.sharedWithPrevious(term)
  writeColumn(shared, size)
  for (let term = 0; term < size; term++) column[term] = vocabulary.lengthOf(term) - shared[term]
  writeColumn(column, size)
  for (let term = 0; term < size; term++) column[term] = vocabulary.fields[term]
  writeColumn(column, size)
  for (let term = 0; term < size; term++) {
    const rest = vocabulary.lengthOf(term) - shared[term]
    copyShort(claim(rest).address(), vocabulary.address(term) + shared[term], rest)
  }
}

export function readVocabulary(): Vocabulary {
  const size = readNumber()
  const vocabulary = temporaryVocabulary(size, readNumber())
  const shared = readColumn(temporary<i32>(size), size)
  const rest = readColumn(temporary<i32>(size), size)
  const fields = readColumn(temporary<i32>(size), size)
  let source = cursor
  for (let term = 0, previous = 0, start = 0; term < size; term++) {
    copyShort(vocabulary.bytes.address(start), vocabulary.bytes.address(previous), shared[term])
    copyShort(vocabulary.bytes.address(start + shared[term]), source, rest[term])
    source += rest[term]
    previous = start
    start += shared[term] + rest[term]
    vocabulary.offsets[term + 1] = start
    vocabulary.fields[term] = fields[term] as u8
  }
  vocabulary.size = size
  moveCursor(source)
  return vocabulary
}
