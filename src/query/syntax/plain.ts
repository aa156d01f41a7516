import { ANY_FIELD } from '../terms.js'
import { type Clause, phraseOf, wordsBetween } from './clauses.js'

/** Phones type curly quotes. A quote straight after a letter or digit, as in 27", opens nothing. */
export const OPENING_QUOTE = /(?<![\p{L}\p{N}\p{M}])["“”„]/gu
export const CLOSING_QUOTE = /["“”]/g

export function findFrom(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = from
  return pattern.exec(text)?.index ?? text.length
}

/** Words and quoted phrases. Nothing is an error. */
export function parsePlain(q: string): Clause[] {
  const clauses: Clause[] = []
  for (let at = 0, quoted = false; at < q.length; quoted = !quoted) {
    const end = findFrom(quoted ? CLOSING_QUOTE : OPENING_QUOTE, q, at)
    const words = wordsBetween(q, at, end, ANY_FIELD)
    if (words.length > 0) clauses.push(quoted ? phraseOf(words) : { kind: 'words', words })
    at = end + 1
  }
  return clauses
}
