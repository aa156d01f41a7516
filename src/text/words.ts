import { compoundEnd, lowerWord } from './compounds.js'
import { MAX_WORD_BYTES } from './constants.js'
import { FoldedText } from './folded-text.js'
import { type Role, scan } from './scan.js'
import { Tokens } from './tokens.js'

export interface Word {
  /** The folded form. */
  word: string
  /** UTF-16 offsets in the original text, on whole characters. The spans of words may overlap. */
  start: number
  end: number
  position: number
}

/** A word is cut by less than one character, so a shorter token is whole. */
const SHORTEST_CUT_WORD = MAX_WORD_BYTES - 3

const folded = new FoldedText(true)
// A plain TokenList would do, but the scanner is fastest when it meets only one class.
const tokens = new Tokens()

/** Exactly the tokens of `Tokens.tokenise`, with their places in the text. */
export function documentWords(text: string): Word[] {
  return words(text, 'document')
}

/**
 * The words that a document must all hold to match the text, at consecutive positions.
 *
 * @example queryWords('Wi-Fi rou').map(({ word }) => word) // ['wi', 'fi', 'rou']
 */
export function queryWords(text: string): Word[] {
  return words(text, 'query')
}

function words(text: string, role: Role): Word[] {
  folded.load(text)
  scan(folded, tokens, role)
  const { bytes, starts, ends, positions } = tokens
  const buffer = Buffer.from(bytes.buffer, 0, tokens.bytesUsed)
  // Slicing one string is several times cheaper than decoding each ASCII word.
  const latin1 = buffer.toString('latin1')
  const found: Word[] = []
  for (let index = 0; index < tokens.count; index++) {
    const start = starts[index]
    const end = ends[index]
    const isJoined = start > folded.length
    found.push({
      word: isAscii(bytes, start, end) ? latin1.slice(start, end) : buffer.toString('utf8', start, end),
      start: folded.originalStart(isJoined ? starts[index - 1] : start),
      end: folded.originalEnd(isJoined ? compoundEnd(tokens, index) : uncutEnd(bytes, start, end)),
      position: positions[index],
    })
  }
  return found
}

function uncutEnd(bytes: Uint8Array, start: number, end: number): number {
  return end - start < SHORTEST_CUT_WORD ? end : Math.max(end, lowerWord(bytes, start))
}

function isAscii(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] >= 0x80) return false
  return true
}
