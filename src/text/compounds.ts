// Words of scripts that use spaces, in full generality: any letters, c++ and c#, and compounds such as wi-fi.
import { ASCII_WORD_BYTES, kindAt, LETTER, MARK, nextCharacter } from './characters.js'
import { MAX_WORD_BYTES } from './constants.js'
import type { TokenList } from './token-list.js'

/** Enough for an ISBN. Anything longer is a path or an identifier that nobody types without its punctuation. */
const MAX_JOINED_PARTS = 5
const MAX_JOINED_BYTES = 48
/** 555-1234 is one number, but 10-20 is not 1020. */
const MIN_JOINED_DIGITS = 7

const PLUS = 0x2b
const SHARP = 0x23
const HYPHEN = 0x2d
const SLASH = 0x2f
const JOINERS = Uint8Array.from({ length: 256 }, (_, byte) => Number("-'./_&".includes(String.fromCharCode(byte))))

/** Whether the ASCII word that ends at `end` certainly needs none of this file's rules. */
export function endsPlainly(bytes: Uint8Array, end: number): boolean {
  const byte = bytes[end]
  if (JOINERS[byte] === 0) return byte < 0x80 && byte !== PLUS && byte !== SHARP
  return bytes[end + 1] < 0x80 && ASCII_WORD_BYTES[bytes[end + 1]] === 0
}

/** Adds the word at `start` and those joined to it, and returns where they end. */
export function scanCompound(tokens: TokenList, start: number, withJoinedForm: boolean): number {
  const { bytes } = tokens
  const first = tokens.count
  let end = start - 1
  do {
    const partStart = end + 1
    end = lowerWord(bytes, partStart)
    const signs = end - partStart === 1 && !isDigit(bytes[partStart]) ? countSigns(bytes, end) : 0
    tokens.add(partStart, cutWord(bytes, partStart, end + signs), tokens.length++)
    if (signs > 0) return end + signs
  } while (joinsAt(bytes, end))
  if (withJoinedForm && deservesJoinedForm(bytes, start, end, tokens.count - first)) {
    addJoinedForm(tokens, first, start, end)
  }
  return end
}

/** Lowers the ASCII capitals of the word at `start`, and returns where it ends. */
export function lowerWord(bytes: Uint8Array, start: number): number {
  let at = start
  for (;;) {
    const byte = bytes[at]
    if (byte < 0x80) {
      if (ASCII_WORD_BYTES[byte] === 0) return at
      bytes[at++] = ASCII_WORD_BYTES[byte]
    } else {
      const kind = kindAt(bytes, at)
      if (kind !== LETTER && kind !== MARK) return at
      at = nextCharacter(bytes, at)
    }
  }
}

function cutWord(bytes: Uint8Array, start: number, end: number): number {
  if (end - start <= MAX_WORD_BYTES) return end
  let cut = start + MAX_WORD_BYTES
  while ((bytes[cut] & 0xc0) === 0x80) cut--
  return cut
}

/** The signs that belong to a one-letter word: those of c#, c++ and a+, but not the operator in a+b. */
function countSigns(bytes: Uint8Array, at: number): number {
  if (bytes[at] === SHARP) return 1
  if (bytes[at] !== PLUS) return 0
  if (bytes[at + 1] === PLUS) return 2
  return kindAt(bytes, at + 1) === LETTER ? 0 : 1
}

/** Between digits only a hyphen joins: 3.14 is not 314, and 1/2 is not 12. */
function joinsAt(bytes: Uint8Array, at: number): boolean {
  if (JOINERS[bytes[at]] === 0 || kindAt(bytes, at + 1) !== LETTER) return false
  return bytes[at] === HYPHEN || !isDigit(bytes[at - 1]) || !isDigit(bytes[at + 1])
}

function deservesJoinedForm(bytes: Uint8Array, start: number, end: number, parts: number): boolean {
  const length = end - start - (parts - 1)
  if (parts < 2 || parts > MAX_JOINED_PARTS || length > MAX_JOINED_BYTES) return false
  const isInUrlOrPath = start > 0 && bytes[start - 1] === SLASH
  if (isInUrlOrPath) return false
  if (length >= MIN_JOINED_DIGITS) return true
  for (let at = start; at < end; at++) if (bytes[at] !== HYPHEN && !isDigit(bytes[at])) return true
  return false
}

/** The joined form is written past the text, and its token directly follows that of the first part. */
function addJoinedForm(tokens: TokenList, first: number, start: number, end: number): void {
  const { bytes, bytesUsed: joinedStart } = tokens
  let joinedEnd = joinedStart
  for (let at = start; at < end; at++) if (JOINERS[bytes[at]] === 0) bytes[joinedEnd++] = bytes[at]
  tokens.bytesUsed = joinedEnd
  tokens.insert(first + 1, joinedStart, joinedEnd, tokens.positions[first])
}

/** Where the compound ends in the text whose joined form is token `joined`. */
export function compoundEnd(tokens: TokenList, joined: number): number {
  const { starts, ends } = tokens
  let part = joined
  let missing = ends[joined] - starts[joined] - (ends[joined - 1] - starts[joined - 1])
  while (missing > 0) {
    part++
    missing -= ends[part] - starts[part]
  }
  return ends[part]
}

function isDigit(byte: number): boolean {
  return byte >= 0x30 && byte <= 0x39
}
