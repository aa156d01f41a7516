/**
 * A column of integers below 2^30, in Exp-Golomb codes. Each chunk picks its own order, so a burst
 * of small gaps does not pay for the large ones around it.
 */
import type { ByteReader, ByteWriter } from './bytes.js'

const CHUNK = 64
const ORDER_BITS = 5
/** The order of a chunk of zeros, which has no codes. */
const ALL_ZERO = 31
/** A 32-bit load at any bit offset holds this many whole bits. */
const WINDOW = 25

/** Bytes that must follow a column, because its reader loads 32 bits at a time. */
export const COLUMN_PADDING = 4

function chooseOrder(values: Int32Array, from: number, to: number): number {
  let bits = 0
  for (let at = from; at < to; at++) bits += 32 - Math.clz32(values[at])
  return bits === 0 ? ALL_ZERO : Math.max(0, Math.floor(bits / (to - from) - 0.2))
}

/** Writes the low `length` bits of `code` at bit `at`, and zeros after them. Returns the next bit. */
function putBits(view: DataView, at: number, code: number, length: number): number {
  if (length > WINDOW) return putBits(view, putBits(view, at, code >>> 16, length - 16), code & 0xffff, 16)
  const used = at & 7
  view.setInt32(at >>> 3, ((view.getUint8(at >>> 3) & (0xff00 >>> used)) << 24) | (code << (32 - used - length)))
  return at + length
}

function writeChunk(view: DataView, start: number, values: Int32Array, from: number, to: number): number {
  const order = chooseOrder(values, from, to)
  const first = putBits(view, start, order, ORDER_BITS)
  if (order === ALL_ZERO) return first
  // The unfinished byte stays in a register: reading it back would chain every store to the last.
  let byte = first >>> 3
  let used = first & 7
  let pending = view.getUint8(byte) << 24
  for (let at = from; at < to; at++) {
    const code = values[at] + (1 << order)
    const length = 63 - 2 * Math.clz32(code) - order
    if (length > 24) {
      view.setInt32(byte, pending)
      const next = putBits(view, byte * 8 + used, code, length)
      byte = next >>> 3
      used = next & 7
      pending = used === 0 ? 0 : view.getUint8(byte) << 24
      continue
    }
    used += length
    pending |= code << (32 - used)
    view.setInt32(byte, pending)
    byte += used >>> 3
    pending <<= used & 24
    used &= 7
  }
  return byte * 8 + used
}

export function writeColumn(writer: ByteWriter, values: Int32Array, count: number): void {
  let bit = 0
  let view = new DataView(writer.bytes.buffer)
  for (let from = 0; from < count; from += CHUNK) {
    writer.reserve(CHUNK * 8 + 16)
    if (view.byteLength !== writer.bytes.length) view = new DataView(writer.bytes.buffer)
    const end = writeChunk(view, writer.length * 8 + bit, values, from, Math.min(count, from + CHUNK))
    writer.length = end >>> 3
    bit = end & 7
  }
  if (bit > 0) writer.length++
}

const peek = (view: DataView, bit: number): number => view.getInt32(bit >>> 3) << (bit & 7)

function readLongCode(view: DataView, start: number, order: number, out: Int32Array, at: number): number {
  let bit = start
  while (peek(view, bit) >= 0) bit++
  const end = bit + (bit - start) + order + 1
  let code = 0
  for (; bit < end; bit++) code = (code << 1) | (peek(view, bit) >>> 31)
  out[at] = code - (1 << order)
  return end
}

function readChunk(view: DataView, start: number, out: Int32Array, from: number, to: number): number {
  const order = peek(view, start) >>> (32 - ORDER_BITS)
  let bit = start + ORDER_BITS
  if (order === ALL_ZERO) {
    for (let at = from; at < to; at++) out[at] = 0
    return bit
  }
  const bias = 1 << order
  for (let at = from; at < to; at++) {
    const window = peek(view, bit)
    const length = 2 * Math.clz32(window) + order + 1
    if (length > WINDOW) {
      bit = readLongCode(view, bit, order, out, at)
    } else {
      out[at] = (window >>> (32 - length)) - bias
      bit += length
    }
  }
  return bit
}

/** Reads `count` values into the start of `out`. */
export function readColumn(reader: ByteReader, count: number, out: Int32Array = new Int32Array(count)): Int32Array {
  let bit = reader.at * 8
  for (let from = 0; from < count; from += CHUNK) {
    bit = readChunk(reader.view, bit, out, from, Math.min(count, from + CHUNK))
  }
  reader.at = (bit + 7) >>> 3
  return out
}
