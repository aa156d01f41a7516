/** A field's length in words takes one byte: exact below 128, then in steps of 9%. */
const EXACT = 128

export function encodeLength(words: number): number {
  return words < EXACT ? words : Math.min(255, EXACT + Math.round(8 * Math.log2(words / EXACT)))
}

/** The length that each byte stands for. */
export const LENGTHS = Float64Array.from({ length: 256 }, (_, code) =>
  code < EXACT ? code : Math.round(EXACT * 2 ** ((code - EXACT) / 8)),
)
