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

/**
 * Exactly the tokens of `Tokens.tokenise`, with their places in the text.
 * `initials` has a flag for each byte, and leaves out the words that start with an unflagged one.
 */
export function documentWords(text: string, initials?: Uint8Array): Word[] {
  return words(text, 'document', initials)
}

/** The places of those of `documentWords` that reach into `from..to`, both included. */
export function wordSpans(text: string, from: number, to: number): [start: number, end: number][] {
  load(text, 'document')
  const spans: [number, number][] = []
  for (let index = 0; index < tokens.count; index++) {
    const start = startOf(index)
    const end = start <= to ? endOf(index) : -1
    if (end >= from) spans.push([start, end])
  }
  return spans
}

/**
 * The words that a document must all hold to match the text, at consecutive positions.
 *
 * @example queryWords('Wi-Fi rou').map(({ word }) => word) // ['wi', 'fi', 'rou']
 */
export function queryWords(text: string): Word[] {
  return words(text, 'query')
}

function load(text: string, role: Role): void {
  folded.load(text)
  scan(folded, tokens, role)
}

function words(text: string, role: Role, initials?: Uint8Array): Word[] {
  load(text, role)
  const { bytes, starts, ends, positions } = tokens
  let buffer: Buffer | undefined
  let latin1 = ''
  const found: Word[] = []
  for (let index = 0; index < tokens.count; index++) {
    const start = starts[index]
    if (initials?.[bytes[start]] === 0) continue
    if (!buffer) {
      buffer = Buffer.from(bytes.buffer, 0, tokens.bytesUsed)
      // Slicing one string is several times cheaper than decoding each ASCII word.
      latin1 = buffer.toString('latin1')
    }
    const end = ends[index]
    found.push({
      word: isAscii(bytes, start, end) ? latin1.slice(start, end) : buffer.toString('utf8', start, end),
      start: startOf(index),
      end: endOf(index),
      position: positions[index],
    })
  }
  return found
}

/** The bytes of a joined form lie after the text. Its place is that of its compound. */
const isJoined = (index: number): boolean => tokens.starts[index] > folded.length

function startOf(index: number): number {
  return folded.originalStart(tokens.starts[isJoined(index) ? index - 1 : index])
}

function endOf(index: number): number {
  const { bytes, starts, ends } = tokens
  return folded.originalEnd(isJoined(index) ? compoundEnd(tokens, index) : uncutEnd(bytes, starts[index], ends[index]))
}

function uncutEnd(bytes: Uint8Array, start: number, end: number): number {
  return end - start < SHORTEST_CUT_WORD ? end : Math.max(end, lowerWord(bytes, start))
}

function isAscii(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] >= 0x80) return false
  return true
}
