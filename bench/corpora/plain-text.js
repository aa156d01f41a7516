const WORD = /[a-z0-9]+/g
const LONGEST_WORD = 40

/**
 * Reduces text to lower-case ASCII words, as in the HYB paper's experiments, so every engine sees the same words.
 * Decode bytes as Latin-1 first: none of its other letters turns into ASCII in lower case.
 */
export function plainText(text) {
  const words = text.toLowerCase().match(WORD) ?? []
  return words.filter((word) => word.length <= LONGEST_WORD).join(' ')
}
