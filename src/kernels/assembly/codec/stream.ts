import { Bytes, Growing } from '../memory'

/** What is being encoded. */
const output = new Growing<u8>()
let written = 0

/** Makes room for `count` more bytes, counts them as written, and returns where they go. */
export function claim(count: i32): Bytes {
  written += count
  return output.room(written).from(written - count)
}

export function restartOutput(): void {
  written = 0
}

export function outputBytes(): Bytes {
  return output.items
}

export function outputLength(): i32 {
  return written
}

/** Writes a varint and returns the address after it. */
export function putNumber(address: usize, value: u32): usize {
  let at = address
  let rest = value
  for (; rest > 127; rest >>>= 7) store<u8>(at++, rest | 128)
  store<u8>(at, rest)
  return at + 1
}

export function writeNumber(value: i32): void {
  putNumber(claim((38 - clz(value | 1)) / 7).address(), value)
}

/** Where decoding goes on. */
export let cursor: usize = 0

export function moveCursor(address: usize): void {
  cursor = address
}

export function readNumber(): i32 {
  let value = 0
  let at = cursor
  for (let shift = 0, byte = 128; byte > 127; shift += 7) {
    byte = load<u8>(at++)
    value |= (byte & 127) << shift
  }
  cursor = at
  return value
}
