// Scripts without spaces. A dictionary cuts a word differently alone, half typed and inside a sentence, and
// differently again in the next ICU. So a run of such text is cut by spelling alone into units, roughly
// syllables, and a document gives every stretch of up to a window of units. Whatever is typed is then either
// one of those stretches or a chain of overlapping windows.
import { codePointAt, HAN, KATAKANA, type Kind, kindAt, kindOf, MARK, nextCharacter } from './characters.js'
import { MAX_WORD_BYTES } from './constants.js'
import type { TokenList } from './token-list.js'

// Each window holds most words of its script whole. A document pays that many postings a unit.
const HAN_WINDOW = 4
const KATAKANA_WINDOW = 6
const SOUTHEAST_ASIAN_WINDOW = 5

/** So that the widest window never has to be cut. */
const MAX_UNIT_BYTES = Math.floor(MAX_WORD_BYTES / KATAKANA_WINDOW)

function codePoints(characters: string): Set<number> {
  return new Set(Array.from(characters, (character) => character.charCodeAt(0)))
}

/** No word ends in these: Thai and Lao vowels written before their consonant, Khmer and Burmese stacking signs. */
const LEADING = codePoints('เแโใไເແໂໃໄ\u17d2\u1039')
/** No word begins with these: Thai and Lao vowels written after their consonant, and small kana. */
const TRAILING = codePoints('ะาำๅະາຳぁぃぅぇぉゃゅょゎァィゥェォャュョヮ')
/** Counts as katakana, but lengthens hiragana too. */
const LONG_VOWEL = 0x30fc

/** Adds the tokens of the run of one `kind` at `start`, and returns where it ends. */
export function scanUnspaced(tokens: TokenList, start: number, kind: Kind, withEveryStretch: boolean): number {
  const bounds = unitBounds(tokens.bytes, start, kind)
  const units = bounds.length - 1
  const window = Math.min(units, windowOf(kind))
  // One position a window. The stretches inside the last window share its position, so that
  // the word after the run comes next in a phrase however much of the run the phrase quotes.
  const lastWindow = units - window
  for (let first = 0; first <= lastWindow; first++) {
    const position = tokens.length++
    for (let size = withEveryStretch ? 1 : window; size <= window; size++) {
      tokens.add(bounds[first], bounds[first + size], position)
    }
  }
  if (withEveryStretch) {
    for (let first = lastWindow + 1; first < units; first++) {
      for (let last = first; last < units; last++) addUnlessRepeated(tokens, bounds[first], bounds[last + 1])
    }
  }
  return bounds[units]
}

function windowOf(kind: Kind): number {
  if (kind === HAN) return HAN_WINDOW
  return kind === KATAKANA ? KATAKANA_WINDOW : SOUTHEAST_ASIAN_WINDOW
}

/** Where each unit of the run starts, and then where the last one ends. */
function unitBounds(bytes: Uint8Array, start: number, kind: Kind): number[] {
  const bounds = [start]
  let at = start
  do {
    at = unitEnd(bytes, at, kind)
    bounds.push(at)
  } while (kindAt(bytes, at) === kind)
  return bounds
}

function unitEnd(bytes: Uint8Array, start: number, kind: Kind): number {
  let previous = codePointAt(bytes, start)
  let end = nextCharacter(bytes, start)
  for (;;) {
    const current = codePointAt(bytes, end)
    const next = nextCharacter(bytes, end)
    if (!continuesUnit(previous, current, kind) || next - start > MAX_UNIT_BYTES) return end
    previous = current
    end = next
  }
}

function continuesUnit(previous: number, current: number, kind: Kind): boolean {
  if (current === LONG_VOWEL) return previous >= 0x3041 && previous <= LONG_VOWEL
  const currentKind = kindOf(current)
  return currentKind === MARK || (currentKind === kind && (TRAILING.has(current) || LEADING.has(previous)))
}

/** Adds a token at the last position, unless the same word is there already, as in 人人. */
function addUnlessRepeated(tokens: TokenList, start: number, end: number): void {
  const position = tokens.length - 1
  for (let index = tokens.count - 1; index >= 0 && tokens.positions[index] === position; index--) {
    if (isSameWord(tokens, index, start, end)) return
  }
  tokens.add(start, end, position)
}

function isSameWord({ bytes, starts, ends }: TokenList, index: number, start: number, end: number): boolean {
  if (ends[index] - starts[index] !== end - start) return false
  const shift = starts[index] - start
  for (let at = start; at < end; at++) if (bytes[at] !== bytes[at + shift]) return false
  return true
}
