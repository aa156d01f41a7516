import { prefixRange, toKey, wordRange } from '../../codec/keys.js'
import { type Address, kernels } from '../../kernels/kernels.js'
import { intAt, temporaryInts, withTemporaries } from '../../kernels/memory.js'
import type { WordRange } from '../terms.js'

/** Longer words are matched without typos, so that the automaton's state fits one integer. */
export const LONGEST_FUZZY_WORD = 30

function codePoints(word: string): number[] {
  const points: number[] = []
  for (const letter of word) points.push(letter.codePointAt(0) as number)
  return points
}

/** One edit from 4 letters, two from 8, none in a word with a digit. */
export function allowedEdits(word: string): number {
  const points = codePoints(word)
  if (points.length < 4 || points.length > LONGEST_FUZZY_WORD || points.some((point) => kernels.allowsNoTypos(point)))
    return 0
  return points.length >= 8 ? 2 : 1
}

/** The words within `edits` of `word`, or if `prefix`, those that begin so. Inner ranges come after outer ones. */
export function fuzzyRanges(trie: Address, word: string, prefix: boolean, edits: number): WordRange[] {
  const points = codePoints(word)
  const found = withTemporaries(() => kernels.searchTrie(trie, temporaryInts(points), points.length, prefix, edits))
  const ranges: WordRange[] = []
  for (let at = 1, end = intAt(found, 0); at < end; at += 3 + intAt(found, at + 2)) {
    let text = ''
    for (let letter = 0; letter < intAt(found, at + 2); letter++)
      text += String.fromCodePoint(intAt(found, at + 3 + letter))
    const whole = intAt(found, at + 1) === 1
    const { low, high } = whole ? wordRange(toKey(text)) : prefixRange(toKey(text))
    ranges.push({ low, high, whole, edits: intAt(found, at) })
  }
  return ranges
}
