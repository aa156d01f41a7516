// Korean folds to the keys that type it. On the way to 서울 a search box holds ㅅ, 서, 성 and 서우,
// and only as keys (ㅅㅓㅇㅜㄹ) is each of them a prefix of the word.

// In the order of the conjoining jamo, which is also the order within the syllable block.
const INITIALS = 'ㄱ ㄲ ㄴ ㄷ ㄸ ㄹ ㅁ ㅂ ㅃ ㅅ ㅆ ㅇ ㅈ ㅉ ㅊ ㅋ ㅌ ㅍ ㅎ'.split(' ')
const VOWELS = 'ㅏ ㅐ ㅑ ㅒ ㅓ ㅔ ㅕ ㅖ ㅗ ㅗㅏ ㅗㅐ ㅗㅣ ㅛ ㅜ ㅜㅓ ㅜㅔ ㅜㅣ ㅠ ㅡ ㅡㅣ ㅣ'.split(' ')
const FINALS =
  'ㄱ ㄲ ㄱㅅ ㄴ ㄴㅈ ㄴㅎ ㄷ ㄹ ㄹㄱ ㄹㅁ ㄹㅂ ㄹㅅ ㄹㅌ ㄹㅍ ㄹㅎ ㅁ ㅂ ㅂㅅ ㅅ ㅆ ㅇ ㅈ ㅊ ㅋ ㅌ ㅍ ㅎ'.split(' ')

const FIRST_SYLLABLE = 0xac00

function fromJamo(first: number, keys: string[]): [string, string][] {
  return keys.map((key, index) => [String.fromCharCode(first + index), key])
}

/** The keys for each conjoining jamo that NFKD makes of modern Korean. */
export const HANGUL_KEYS: [jamo: string, keys: string][] = [
  ...fromJamo(0x1100, INITIALS),
  ...fromJamo(0x1161, VOWELS),
  ...fromJamo(0x11a8, FINALS),
  // NFKD takes a lone ㅀ or ㅄ for an archaic initial.
  ['\u111a', 'ㄹㅎ'],
  ['\u1121', 'ㅂㅅ'],
]

function anyOf(keys: string[]): string {
  return `(${keys.toSorted((a, b) => b.length - a.length).join('|')})`
}

// A consonant before a vowel opens the next syllable, so it cannot close this one.
const SYLLABLE = new RegExp(`${anyOf(INITIALS)}${anyOf(VOWELS)}(?:${anyOf(FINALS)}(?![ㅏ-ㅣ]))?`, 'g')

/**
 * A folded word fit to be shown: Korean keys are put back into syllables, and all else is left alone.
 * The result folds to the word again.
 *
 * @example composeHangul(fold('서울')) // '서울'
 */
export function composeHangul(folded: string): string {
  return folded.replace(SYLLABLE, (_keys, initial: string, vowel: string, final = '') => {
    const open = INITIALS.indexOf(initial) * VOWELS.length + VOWELS.indexOf(vowel)
    return String.fromCharCode(FIRST_SYLLABLE + open * (FINALS.length + 1) + FINALS.indexOf(final) + 1)
  })
}
