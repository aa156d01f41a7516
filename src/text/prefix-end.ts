import { ASCII_WORD_BYTES } from './characters.js'
import { FoldedText } from './folded-text.js'
import type { Word } from './words.js'

/** Below this code point, no character that begins a cluster shares a grapheme with the one before. */
const FIRST_CONJOINING = 0x900
/** More than any real grapheme needs, and it keeps the segmenter off long strings. */
const GRAPHEME_LOOKAHEAD = 32

const folded = new FoldedText(true)
let graphemes: Intl.Segmenter | undefined

/**
 * Where the part of `word` that folds to `foldedPrefix` ends in `text`, rounded up to a whole character.
 * If the word does not begin so, as after a forgiven typo, it is where the word ends.
 *
 * @example prefixEnd('Wi-Fi', { word: 'wifi', start: 0, end: 5, position: 0 }, 'wif') // 4
 */
export function prefixEnd(text: string, word: Word, foldedPrefix: string): number {
  if (foldedPrefix === '') return word.start
  if (foldedPrefix.length >= word.word.length) return word.end
  if (isSpelledPlainly(text, word.start, foldedPrefix)) return word.start + foldedPrefix.length
  if (!word.word.startsWith(foldedPrefix)) return word.end
  const spelling = text.slice(word.start, word.end)
  folded.load(spelling)
  const { bytes, length } = folded
  const prefix = Buffer.from(foldedPrefix)
  let end = 0
  // The bytes passed over are the joiners of a compound.
  for (let matched = 0; matched < prefix.length && end < length; end++) {
    if ((ASCII_WORD_BYTES[bytes[end]] || bytes[end]) === prefix[matched]) matched++
  }
  return end === 0 ? word.end : word.start + graphemeEnd(spelling, folded.originalEnd(end))
}

/** Whether `prefix` stands at `start` in ASCII letters and digits, with no mark on the last. */
function isSpelledPlainly(text: string, start: number, prefix: string): boolean {
  for (let at = 0; at < prefix.length; at++)
    if (ASCII_WORD_BYTES[Math.min(text.charCodeAt(start + at), 0x80)] !== prefix.charCodeAt(at)) return false
  return text.charCodeAt(start + prefix.length) < 0x80
}

/** Moves a cluster boundary out of a conjunct such as क्ष. ICU may be used here, since nothing stored depends on it. */
function graphemeEnd(spelling: string, end: number): number {
  if (end === spelling.length || spelling.charCodeAt(end) < FIRST_CONJOINING) return end
  graphemes ??= new Intl.Segmenter('en', { granularity: 'grapheme' })
  const grapheme = graphemes.segment(spelling.slice(0, end + GRAPHEME_LOOKAHEAD)).containing(end - 1)
  return grapheme ? grapheme.index + grapheme.segment.length : end
}
