import type { KeyRange } from '../../codec/keys.js'

/** Flags the bytes that a word in one of the ranges can start with. Most words of a text need no closer look. */
export function initialsOf(ranges: KeyRange[]): Uint8Array {
  const initials = new Uint8Array(256)
  for (const { low, high } of ranges) initials.fill(1, low.charCodeAt(0) || 0, high.charCodeAt(0) + 1)
  return initials
}
