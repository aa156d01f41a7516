// What a cluster, a character with the marks on it, folds to. These rules are slow; callers cache the results.
import { HANGUL_KEYS } from './hangul.js'

/** Marks past this many UTF-16 units are dropped: normalising a pile of them takes quadratic time. */
export const MAX_CLUSTER_LENGTH = 32

/** Space-separated entries, each a character followed by what it folds to. */
function entries(list: string): [string, string][] {
  return list.split(' ').map((entry) => [entry[0], entry.slice(1)])
}

/** What normalisation and lower case leave apart, though people type one for the other. */
const REPLACEMENTS = new Map<string, string>([
  ...entries('ßss æae œoe øo łl đd ðd þth ħh ŧt ŋn ıi ȷj əe ςσ'),
  ...entries('\u05da\u05db \u05dd\u05de \u05df\u05e0 \u05e3\u05e4 \u05e5\u05e6'), // Hebrew final letters
  ...entries('\u05f0\u05d5\u05d5 \u05f1\u05d5\u05d9 \u05f2\u05d9\u05d9'), // Yiddish ligatures
  ...entries('\u0671\u0627 \u0649\u064a \u06cc\u064a \u06a9\u0643 \u0629\u0647'), // alef, yeh, kaf, teh marbuta
  ...entries("’' ‘' ´' ʼ' ʻ' ʹ' ′' \u05f3' \u05f4'"),
  ...entries('\u2010- \u2011- \u2012- \u2212- \u05be- ·. ♯#'),
  ...HANGUL_KEYS,
])

/** Symbols are not decomposed, or Java™ would be `javatm`. Circled letters and East Asian forms are. */
const DECOMPOSABLE = /[\p{L}\p{N}\p{M}\u24b6-\u24e9\u2e80-\uffef]/gu
/** Without a space before it, 1½ would be 11⁄2. */
const FRACTION = /[¼-¾⅐-⅟↉]/g
/** Accents, and the optional vowels of Hebrew, Arabic and Syriac. Other scripts' marks are part of the letter. */
const ACCENT =
  /(?=\p{M})(?:[\u0300-\u074f]|[\u0898-\u08ff]|[\u1ab0-\u1aff]|[\u1dc0-\u1dff]|[\u20d0-\u20ff]|[\ufb1e-\ufe2f])/gu
/** Soft hyphens, direction marks, variation selectors and the like, and the Arabic stretching stroke. */
const INVISIBLE = /[\p{Default_Ignorable_Code_Point}\u0640]/gu
/** Persian writes a non-joiner where others type a space or nothing, which is how a hyphen behaves. */
const PERSIAN_HALF_SPACE = /(?<=^[\u0620-\u06ff].*)\u200c/g
/** A zero-width space parts words, except in Thai, Lao, Burmese, Khmer and CJK, where nobody types it. */
const PARTING_ZERO_WIDTH_SPACE = /(?<!^[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u9fff].*)\u200b/g
const DIGIT = /\p{Nd}/u

function asciiDigit(digit: string): string {
  // Unicode keeps each script's digits in a row from zero, and some such rows adjoin.
  const codePoint = digit.codePointAt(0) as number
  let zero = codePoint
  while (DIGIT.test(String.fromCodePoint(zero - 1))) zero--
  return String((codePoint - zero) % 10)
}

function replacement(character: string): string {
  return REPLACEMENTS.get(character) ?? (DIGIT.test(character) ? asciiDigit(character) : character)
}

function foldOnce(cluster: string): string {
  const bare = cluster
    .slice(0, MAX_CLUSTER_LENGTH)
    .replace(/\p{Surrogate}/gu, '\ufffd')
    .replace(FRACTION, ' $&')
    .replace(PERSIAN_HALF_SPACE, '-')
    .replace(PARTING_ZERO_WIDTH_SPACE, ' ')
    .replace(DECOMPOSABLE, (character) => character.normalize('NFKD'))
    .replace(INVISIBLE, '')
    .normalize('NFD')
    .toLowerCase()
    .replace('и\u0306', 'й') // a letter of its own, unlike ё
    .replace(ACCENT, '')
  return Array.from(bare, replacement)
    .join('')
    .normalize('NFC')
    .replace(/\u0e4d([\u0e48-\u0e4b]?)\u0e32/g, '$1\u0e33') // NFKD splits the Thai and Lao vowel am; NFC leaves it split
    .replace(/\u0ecd([\u0ec8-\u0ecb]?)\u0eb2/g, '$1\u0eb3')
}

/** Folds until nothing changes, so that a folded word typed back in is the same word. */
export function foldCluster(cluster: string): string {
  const folded = foldOnce(cluster)
  return folded === cluster ? folded : foldCluster(folded)
}
