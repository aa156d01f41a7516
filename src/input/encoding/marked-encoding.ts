import { startsWith } from '../bytes.js'

const BYTE_ORDER_MARKS = [
  ['\xef\xbb\xbf', 'utf-8'],
  ['\xff\xfe\0\0', 'utf-32le'],
  ['\0\0\xfe\xff', 'utf-32be'],
  ['\xff\xfe', 'utf-16le'],
  ['\xfe\xff', 'utf-16be'],
]

/** The encoding that a byte-order mark, the user, or the zero bytes of UTF-16 state, in that order. */
export function statedEncoding(head: Buffer, given: string | undefined): string | undefined {
  return BYTE_ORDER_MARKS.find(([mark]) => startsWith(head, mark))?.[1] ?? given ?? unmarkedUtf16(head)
}

export function isUtf8Name(encoding: string): boolean {
  return /^utf-?8$/i.test(encoding)
}

/** In UTF-16 every digit, space, delimiter and line break has a zero byte, always on the same side. */
function unmarkedUtf16(head: Buffer): string | undefined {
  const sample = head.subarray(0, 4096)
  const zeros = [0, 0]
  for (const [index, byte] of sample.entries()) if (byte === 0) zeros[index % 2]++
  const [fewer, more] = zeros.toSorted((a, b) => a - b)
  if (more < 3 || more * 10 < sample.length || fewer * 10 > more) return undefined
  return zeros[1] === more ? 'utf-16le' : 'utf-16be'
}
