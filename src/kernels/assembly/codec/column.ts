/**
 * A column of integers below 2^30, in Exp-Golomb codes. Each chunk picks its own order, so a burst of
 * small gaps does not pay for the large ones around it. The unary halves of the codes lie apart from
 * the binary halves: that costs no bit, and no load has to wait for the code before it.
 */
import { Growing, Ints } from '../memory'
import { claim, cursor, moveCursor, readNumber, writeNumber } from './stream'

const CHUNK = 64
const ORDER_BITS = 5
/** The order of a chunk of zeros, which has no codes. */
const ALL_ZERO = 31

const unaryBits = new Growing<u8>()
const binaryBits = new Growing<u8>()

/** About the mean length in bits, which is near the best order for gaps and ranks alike. */
function chooseOrder(values: Ints, from: i32, to: i32): i32 {
  let bits = 0
  for (let at = from; at < to; at++) bits += 32 - clz(values[at])
  return bits === 0 ? ALL_ZERO : max(0, (5 * bits - (to - from)) / (5 * (to - from)))
}

export function writeColumn(values: Ints, count: i32): void {
  const unaryStart = unaryBits.room(4 * count + 16).address()
  const binaryStart = binaryBits.room(4 * count + count / CHUNK + 16).address()
  // Each stream keeps its unfinished byte in a register, and stores eight bytes at a time.
  let unary = unaryStart
  let unaryPending: u64 = 0
  let unaryUsed: u64 = 0
  let binary = binaryStart
  let binaryPending: u64 = 0
  let binaryUsed: u64 = 0
  for (let from = 0; from < count; from += CHUNK) {
    const to = min(count, from + CHUNK)
    const order = chooseOrder(values, from, to)
    binaryPending |= (order as u64) << binaryUsed
    binaryUsed += ORDER_BITS
    for (let at = order === ALL_ZERO ? to : from; at < to; at++) {
      const code = values[at] + (1 << order)
      const length = 31 - clz(code)
      unaryUsed += length - order + 1
      unaryPending |= (1 as u64) << (unaryUsed - 1)
      store<u64>(unary, unaryPending)
      unary += (unaryUsed >> 3) as usize
      unaryPending >>= unaryUsed & 56
      unaryUsed &= 7
      binaryPending |= ((code ^ (1 << length)) as u64) << binaryUsed
      binaryUsed += length
      store<u64>(binary, binaryPending)
      binary += (binaryUsed >> 3) as usize
      binaryPending >>= binaryUsed & 56
      binaryUsed &= 7
    }
    store<u64>(binary, binaryPending)
    binary += (binaryUsed >> 3) as usize
    binaryPending >>= binaryUsed & 56
    binaryUsed &= 7
  }
  const unaryLength = ((unary - unaryStart) as i32) + i32(unaryUsed > 0)
  const binaryLength = ((binary - binaryStart) as i32) + i32(binaryUsed > 0)
  writeNumber(unaryLength)
  claim(unaryLength).copy(unaryBits.items, unaryLength)
  claim(binaryLength).copy(binaryBits.items, binaryLength)
}

function bitsAt(start: usize, bit: u32): u32 {
  return (load<u64>(start + (bit >> 3)) >> (bit & 7)) as u32
}

/** For each byte, where its ones are. */
const ONES = memory.data(256 * 8)
for (let byte = 0; byte < 256; byte++) {
  for (let rest = byte, at = 0; rest !== 0; rest &= rest - 1) store<u8>(ONES + 8 * byte + at++, ctz(rest))
}
/** Where the unary half before a chunk ends, then where each of its own does, as 16 bits that may wrap. */
const ENDS = memory.data(2 * (CHUNK + 24), 16)
/** A longer binary half does not fit the arithmetic of `readFour`. */
const LONGEST_IN_FOUR = 22

/** The binary halves of the codes before code `at` of a chunk take this many bits. */
function bitsBefore(at: i32, order: i32): i32 {
  return (((load<u16>(ENDS + 2 * at) as i32) - (load<u16>(ENDS) as i32)) & 0xffff) + at * (order - 1)
}

function readOne(binary: usize, bit: i32, order: i32, at: i32): i32 {
  const before = bitsBefore(at, order)
  const top = 1 << (bitsBefore(at + 1, order) - before)
  return (bitsAt(binary, bit + before) & (top - 1)) + top - (1 << order)
}

/** SIMD cannot shift each lane by its own amount, so lanes are multiplied by powers of two. */
function readFour(binary: usize, offsets: v128, lengths: v128): v128 {
  const bytes = i32x4.shr_u(offsets, 3)
  let words = v128.load32_zero(binary + i32x4.extract_lane(bytes, 0))
  words = v128.load32_lane(binary + i32x4.extract_lane(bytes, 1), words, 1)
  words = v128.load32_lane(binary + i32x4.extract_lane(bytes, 2), words, 2)
  words = v128.load32_lane(binary + i32x4.extract_lane(bytes, 3), words, 3)
  const factors = i8x16.swizzle(
    i64x2(0x0102040810204080, 0),
    v128.or(v128.and(offsets, i32x4.splat(7)), i32x4.splat(0x08080800)),
  )
  // A float with the length as its exponent, added to 2^23, has that power as its low bits.
  const large = i32x4.splat(0x4b000000)
  const tops = i32x4.sub(f32x4.add(i32x4.shl(i32x4.add(lengths, i32x4.splat(127)), 23), large), large)
  const halves = v128.and(i32x4.shr_u(i32x4.mul(words, factors), 7), i32x4.sub(tops, i32x4.splat(1)))
  return i32x4.add(halves, tops)
}

/** Where the unary halves end says where each binary half lies, so four codes are read at once. */
function readChunk(out: Ints, count: i32, binary: usize, bit: i32, order: i32): void {
  const first = i16x8.splat(load<i16>(ENDS))
  const extra = i32x4.splat(order - 1)
  const bias = i32x4.splat(1 << order)
  let extras = i32x4.add(i32x4.splat(bit), i32x4.mul(extra, i32x4(0, 1, 2, 3)))
  let at = 0
  for (; at + 4 <= count; at += 4) {
    const starts = v128.load64_zero(ENDS + 2 * at)
    const lengths = i32x4.add(i32x4.extend_low_i16x8_u(i16x8.sub(v128.load64_zero(ENDS + 2 * at, 2), starts)), extra)
    if (v128.any_true(i32x4.gt_s(lengths, i32x4.splat(LONGEST_IN_FOUR)))) break
    const offsets = i32x4.add(i32x4.extend_low_i16x8_u(i16x8.sub(starts, first)), extras)
    v128.store(out.address(at), i32x4.sub(readFour(binary, offsets, lengths), bias))
    extras = i32x4.add(extras, i32x4.shl(extra, 2))
  }
  for (; at < count; at++) out[at] = readOne(binary, bit, order, at)
}

export function readColumn(out: Ints, count: i32): Ints {
  const unaryLength = readNumber()
  let unary = cursor
  let binary = unary + unaryLength
  let bit = 0
  let found = 0
  let passed = i16x8.splat(1)
  store<u16>(ENDS, 0)
  for (let from = 0; from < count; from += CHUNK) {
    const length = min(CHUNK, count - from)
    const order = (bitsAt(binary, bit) & 31) as i32
    bit += ORDER_BITS
    if (order === ALL_ZERO) out.fill(0, from, from + length)
    else {
      for (; found < length; passed = i16x8.add(passed, i16x8.splat(8))) {
        const byte = load<u8>(unary++) as i32
        v128.store(ENDS + 2 * found, i16x8.add(v128.load8x8_u(ONES + 8 * byte), passed), 2)
        found += popcnt(byte)
      }
      readChunk(out.from(from), length, binary, bit, order)
      bit += bitsBefore(length, order)
      // The last byte may have held ends of the next chunk.
      v128.store(ENDS, v128.load(ENDS + 2 * length))
      found -= length
    }
    binary += bit >> 3
    bit &= 7
  }
  moveCursor(binary + i32(bit > 0))
  return out
}
