import { allocate, Bytes, Ints, temporary } from '../memory'
import { readColumn, writeColumn } from './column'
import { claim, cursor, moveCursor, readNumber, writeNumber } from './stream'

/** Few words are longer than one vector, so loops over vectors are well predicted. */
const VECTOR = 16

/** How many leading bytes two strings share, up to `most`. */
export function sharedBytes(a: usize, b: usize, most: i32): i32 {
  let shared = 0
  let same = 0
  do {
    same = ctz(~i8x16.bitmask(i8x16.eq(v128.load(a + shared), v128.load(b + shared))))
    shared += same
  } while (i32(same === VECTOR) & i32(shared < most))
  return min(most, shared)
}

export function compareBytes(a: usize, aLength: i32, b: usize, bLength: i32): i32 {
  const most = min(aLength, bLength)
  const shared = sharedBytes(a, b, most)
  return select(aLength - bLength, (load<u8>(a + shared) as i32) - (load<u8>(b + shared) as i32), shared === most)
}

/** For short strings, where a call to copy costs more than the copy. May write up to 16 bytes too many. */
export function copyShort(to: usize, from: usize, length: i32): void {
  v128.store(to, v128.load(from))
  for (let at = VECTOR; at < length; at += VECTOR) v128.store(to + at, v128.load(from + at))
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

/** For each term, the first term of its word. It spells out `startsWord`, whose calls would not be inlined. */
export function findWordStarts(vocabulary: Vocabulary, wordOf: Ints): void {
  const offsets = vocabulary.offsets
  const bytes = vocabulary.bytes
  wordOf[0] = 0
  for (let term = 1, word = 0, size = vocabulary.size; term < size; term++) {
    const length = offsets[term + 1] - offsets[term]
    const most = min(length, offsets[term] - offsets[term - 1])
    word = select(
      term,
      word,
      sharedBytes(bytes.address(offsets[term - 1]), bytes.address(offsets[term]), most) < length,
    )
    wordOf[term] = word
  }
}

export function compareTerms(a: Vocabulary, i: i32, b: Vocabulary, j: i32): i32 {
  const order = compareBytes(a.address(i), a.lengthOf(i), b.address(j), b.lengthOf(j))
  return order !== 0 ? order : (a.fields[i] as i32) - (b.fields[j] as i32)
}

function pushRest(merged: Vocabulary, side: Vocabulary, from: i32, map: Ints): void {
  for (let term = from; term < side.size; term++) {
    map[term] = merged.size
    merged.pushFrom(side, term)
  }
}

/** The union of two vocabularies. Each map is told where the terms of its side went. No branch depends on a word. */
export function mergeVocabularies(a: Vocabulary, b: Vocabulary, fromA: Ints, fromB: Ints): Vocabulary {
  const merged = temporaryVocabulary(a.size + b.size, a.byteCount + b.byteCount)
  let i = 0
  let j = 0
  let term = 0
  for (let end = 0; i32(i < a.size) & i32(j < b.size); term++) {
    const first = a.address(i)
    const second = b.address(j)
    const firstLength = a.lengthOf(i)
    const secondLength = b.lengthOf(j)
    const order = 256 * compareBytes(first, firstLength, second, secondLength) + a.fields[i] - b.fields[j]
    const length = select(firstLength, secondLength, order <= 0)
    copyShort(merged.bytes.address(end), select(first, second, order <= 0), length)
    end += length
    merged.offsets[term + 1] = end
    merged.fields[term] = select(a.fields[i], b.fields[j], order <= 0)
    fromA[i] = term
    fromB[j] = term
    i += i32(order <= 0)
    j += i32(order >= 0)
  }
  merged.size = term
  pushRest(merged, a, i, fromA)
  pushRest(merged, b, j, fromB)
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
  const bytes = vocabulary.bytes
  let source = cursor
  let head = i8x16.splat(0)
  for (let term = 0, previous = 0, start = 0; term < size; term++) {
    const kept = shared[term]
    const length = kept + rest[term]
    if (length <= VECTOR) {
      // The start of the term before stays in a register: loading it again would wait for its stores.
      const isKept = i8x16.lt_s(i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15), i8x16.splat(kept as i8))
      head = v128.bitselect(head, v128.load(source - kept), isKept)
      v128.store(bytes.address(start), head)
    } else {
      copyShort(bytes.address(start), bytes.address(previous), kept)
      copyShort(bytes.address(start + kept), source, length - kept)
      head = v128.load(bytes.address(start))
    }
    source += length - kept
    previous = start
    start += length
    vocabulary.offsets[term + 1] = start
    vocabulary.fields[term] = fields[term] as u8
  }
  vocabulary.size = size
  moveCursor(source)
  return vocabulary
}
