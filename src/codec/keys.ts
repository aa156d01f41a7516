/**
 * A key is the bytes of a word as a Latin-1 string, so that `<` on keys is the order of the index.
 * Facet values, numbers and dates are words too: a kind byte below all text, the field, a zero, the value.
 */
export type Key = string

export const FACET = '\x01'
export const NUMBER = '\x02'
export const DATE = '\x03'
export type ValueKind = typeof FACET | typeof NUMBER | typeof DATE
/** No word of text sorts below this. */
export const TEXT_START: Key = ' '
/** No word sorts at or above this: UTF-8 never holds the byte. */
export const KEYS_END: Key = '\xff'

/** The half-open range `low..high`. */
export interface KeyRange {
  low: Key
  high: Key
}

/** Words are short, and for those a loop is quicker than a pattern. */
export function isAscii(word: string): boolean {
  for (let at = 0; at < word.length; at++) if (word.charCodeAt(at) >= 0x80) return false
  return true
}

export const toKey = (text: string): Key => (isAscii(text) ? text : Buffer.from(text).toString('latin1'))
export const fromKey = (key: Key): string => (isAscii(key) ? key : Buffer.from(key, 'latin1').toString())

/** The smallest key above `key`. */
export const successor = (key: Key): Key => `${key}\0`
export const wordRange = (key: Key): KeyRange => ({ low: key, high: successor(key) })
export const prefixRange = (key: Key): KeyRange => ({ low: key, high: key + KEYS_END })

/** What all values of a field start with. A zero in the path is escaped by a byte that UTF-8 lacks. */
export const fieldPrefix = (kind: ValueKind, path: string): Key => `${kind}${toKey(path).replaceAll('\0', '\xfe')}\0`
export const pathOfKey = (key: Key): string => fromKey(key.slice(1, key.indexOf('\0')).replaceAll('\xfe', '\0'))

export function fieldRange(kind: ValueKind, path: string): KeyRange {
  const low = fieldPrefix(kind, path)
  return { low, high: `${low.slice(0, -1)}\x01` }
}

const float = new DataView(new ArrayBuffer(8))
export const NUMBER_BYTES = 8

/** Writes a double so that byte order is numeric order: the sign flipped, and all bits of a negative. */
export function writeNumber(value: number, bytes: Uint8Array, at: number): void {
  float.setFloat64(0, value + 0) // -0 becomes 0
  const mask = value < 0 ? 0xff : 0
  for (let index = 0; index < NUMBER_BYTES; index++) bytes[at + index] = float.getUint8(index) ^ mask
  if (mask === 0) bytes[at] ^= 0x80
}

export function readNumber(bytes: Uint8Array, at: number): number {
  const mask = bytes[at] < 0x80 ? 0xff : 0
  for (let index = 0; index < NUMBER_BYTES; index++) float.setUint8(index, bytes[at + index] ^ mask)
  if (mask === 0) float.setUint8(0, bytes[at] ^ 0x80)
  return float.getFloat64(0)
}

export function numberKey(prefix: Key, value: number): Key {
  const bytes = new Uint8Array(NUMBER_BYTES)
  writeNumber(value, bytes, 0)
  return prefix + String.fromCharCode(...bytes)
}
