// The one scanner behind documents, queries and highlights.
import { ASCII_WORD_BYTES, kindAt, LETTER, MARK, nextCharacter, SEPARATOR } from './characters.js'
import { endsPlainly, scanCompound } from './compounds.js'
import { MAX_WORD_BYTES } from './constants.js'
import type { FoldedText } from './folded-text.js'
import { HASH_PRIME, HASH_SEED } from './hash.js'
import type { TokenList } from './token-list.js'
import { scanUnspaced } from './unspaced.js'

const SPACE = 0x20
const LOWER_A = 0x61
const LOWER_Z = 0x7a

/** A document also gives the joined forms and short stretches that it can be found by. A query does not. */
export type Role = 'document' | 'query'

/** Fills `tokens`, which then shares the bytes of `text`. */
export function scan(text: FoldedText, tokens: TokenList, role: Role): void {
  beginScan(text, tokens)
  scanStretch(tokens, 0, text.length, role)
}

export function beginScan(text: FoldedText, tokens: TokenList): void {
  const { length } = text
  // A space after the text stops every loop. Joined forms follow it, and together are shorter than the text.
  text.reserve(2 * length + 1)
  const { bytes } = text
  bytes[length] = SPACE
  tokens.reset(bytes, length + 1)
}

/** No rule looks across a space or a control character, so the text between two gives the same words on its own. */
export function stretchStart(bytes: Uint8Array, at: number): number {
  let start = at
  while (start > 0 && bytes[start - 1] > SPACE) start--
  return start
}

export function stretchEnd(bytes: Uint8Array, at: number): number {
  let end = at
  while (bytes[end] > SPACE) end++
  return end
}

/** Adds the words of one or more whole stretches. Positions count on from those of the tokens so far. */
export function scanStretch(tokens: TokenList, from: number, to: number, role: Role): void {
  const { bytes } = tokens
  const isDocument = role === 'document'
  let at = scanPlainWords(tokens, from, to)
  while (at < to) {
    const kind = kindAt(bytes, at)
    if (kind === LETTER) at = scanCompound(tokens, at, isDocument)
    else if (kind === SEPARATOR || kind === MARK) at = nextCharacter(bytes, at)
    else at = scanUnspaced(tokens, at, kind, isDocument)
    at = scanPlainWords(tokens, at, to)
  }
}

/**
 * The hot loop of a load: lowers, hashes and records ASCII words in one pass, with its state in locals.
 * Returns the start of the first word that needs other rules, or for which the columns have no room.
 */
function scanPlainWords(tokens: TokenList, from: number, length: number): number {
  const { bytes, starts, ends, positions, hashes } = tokens
  // V8 reloads and checks an imported constant at each use.
  const wordBytes = ASCII_WORD_BYTES
  const seed = HASH_SEED | 0
  const prime = HASH_PRIME | 0
  const maxBytes = MAX_WORD_BYTES | 0
  const capacity = starts.length
  let { count, length: position } = tokens
  let start = from
  while (start < length) {
    let end = start
    let hash = seed
    let byte = bytes[end]
    // Lower case and the space are tested first: they need neither the table nor a store.
    while (byte !== SPACE) {
      if (byte < LOWER_A || byte > LOWER_Z) {
        if (wordBytes[byte] === 0) break
        byte = wordBytes[byte]
        bytes[end] = byte
      }
      hash = Math.imul(hash ^ byte, prime)
      byte = bytes[++end]
    }
    if (end > start) {
      if (byte !== SPACE && !endsPlainly(bytes, end)) break
      if (end - start > maxBytes || count === capacity) break
      starts[count] = start
      ends[count] = end
      hashes[count] = hash
      positions[count++] = position++
    } else if (byte >= 0x80) break
    start = end + 1
  }
  tokens.count = count
  tokens.length = position
  return start
}
