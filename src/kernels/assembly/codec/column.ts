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

export function readColumn(out: Ints, count: i32): Ints {
  const unaryLength = readNumber()
  let unary = cursor
  const binary = unary + unaryLength
  let ones = load<u64>(unary)
  /** The bit after the last one that was read, counted from the start of `ones`. */
  let next = 0
  let bit: u32 = 0
  for (let from = 0; from < count; from += CHUNK) {
    const to = min(count, from + CHUNK)
    const order = (bitsAt(binary, bit) & 31) as i32
    bit += ORDER_BITS
    if (order === ALL_ZERO) {
      out.fill(0, from, to)
      continue
    }
    const bias = 1 << order
    for (let address = out.address(from), end = out.address(to); address < end; address += 4) {
      for (; ones === 0; next -= 64) {
        unary += 8
        ones = load<u64>(unary)
      }
      const one = ctz(ones) as i32
      const length = one - next + order
      const top = 1 << length
      ones &= ones - 1
      next = one + 1
      store<i32>(address, (bitsAt(binary, bit) & (top - 1)) + top - bias)
      bit += length
    }
  }
  moveCursor(binary + ((bit + 7) >> 3))
  return out
}
