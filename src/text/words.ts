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

type Span = [start: number, end: number]

/** A word is cut by less than one character, so a shorter token is whole. */
const SHORTEST_CUT_WORD = MAX_WORD_BYTES - 3

const folded = new FoldedText(true)
// A plain TokenList would do, but the scanner is fastest when it meets only one class.
const tokens = new Tokens()
/** Of the tokens' bytes. */
let view: Buffer = Buffer.alloc(0)
/** A snippet is mostly cut from the value that was just highlighted. */
let loadedDocument: string | undefined
const LONGEST_REMEMBERED = 64 * 1024

/**
 * Exactly the tokens of `Tokens.tokenise`, with their places in the text.
 * Given `stems`, which are UTF-8 as Latin-1 strings, it leaves out the words that begin with none of them.
 */
export function documentWords(text: string, stems?: string[]): Word[] {
  return words(text, 'document', stems)
}

/** About `length` characters from `from` on, cut where words start and end. It includes `kept`, and any word begun there. */
export function wholeWords(text: string, from: number, length: number, kept: Span): Span {
  load(text, 'document')
  let start = from === 0 ? 0 : kept[0]
  for (let index = 0; from > 0 && index < tokens.count; index++) {
    if (startOf(index) < from) continue
    start = Math.min(start, startOf(index))
    break
  }
  const latest = Math.max(kept[1], start + length)
  if (latest >= text.length) return [start, text.length]
  let end = kept[1]
  for (let index = 0; index < tokens.count && startOf(index) <= latest; index++) {
    const last = endOf(index)
    if (last > end && (last <= latest || startOf(index) < kept[1])) end = last
  }
  return [start, end]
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
  if (role === 'document' && text === loadedDocument) return
  loadedDocument = undefined
  folded.load(text)
  scan(folded, tokens, role)
  if (role === 'document' && text.length <= LONGEST_REMEMBERED) loadedDocument = text
}

/** A bit for the low five bits of each stem's first byte: most words fail that test. */
function initialsOf(stems: string[]): number {
  let initials = 0
  for (const stem of stems) initials |= stem === '' ? -1 : 1 << stem.charCodeAt(0)
  return initials
}

function hasStem(bytes: Uint8Array, start: number, end: number, stems: string[]): boolean {
  for (let index = 0; index < stems.length; index++) {
    const stem = stems[index]
    let shared = 0
    while (shared < stem.length && bytes[start + shared] === stem.charCodeAt(shared)) shared++
    if (shared === stem.length && shared <= end - start) return true
  }
  return false
}

function words(text: string, role: Role, stems?: string[]): Word[] {
  load(text, role)
  const { bytes, starts, ends, positions } = tokens
  if (view.buffer !== bytes.buffer) view = Buffer.from(bytes.buffer)
  const initials = stems ? initialsOf(stems) : 0
  const found: Word[] = []
  for (let index = 0, { count } = tokens; index < count; index++) {
    const start = starts[index]
    const end = ends[index]
    if (stems && (((initials >>> bytes[start]) & 1) === 0 || !hasStem(bytes, start, end, stems))) continue
    found.push({
      word: view.toString('utf8', start, end),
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
