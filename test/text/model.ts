// The least an engine does with the analyser, over a single document.
import { documentWords, prefixEnd, queryWords, type Word } from '../../src/text/index.js'

export function wordsOf(words: Word[]): string[] {
  return words.map(({ word }) => word)
}

/** For each word of the query, the words of the document that it matches. */
function matchesByWord(query: string, document: string): Word[][] {
  const held = documentWords(document)
  return queryWords(query).map(({ word, end }, index, all) => {
    const isPrefix = index === all.length - 1 && end === query.length
    return held.filter((candidate) => (isPrefix ? candidate.word.startsWith(word) : candidate.word === word))
  })
}

export function finds(query: string, document: string): boolean {
  const matches = matchesByWord(query, document)
  return matches.length > 0 && matches.every((words) => words.length > 0)
}

export function findsPhrase(query: string, document: string): boolean {
  const [first = [], ...rest] = matchesByWord(query, document)
  return first.some((head) =>
    rest.every((words, index) => words.some(({ position }) => position === head.position + index + 1)),
  )
}

export function completions(query: string, document: string): string[] {
  return [...new Set(wordsOf(matchesByWord(query, document).at(-1) ?? []))].sort()
}

/** The document with brackets around each stretch that the query matches. */
export function highlighted(query: string, document: string): string {
  const typed = queryWords(query)
  const lit = new Array<boolean>(document.length + 1).fill(false)
  matchesByWord(query, document).forEach((words, index) => {
    for (const word of words) lit.fill(true, word.start, prefixEnd(document, word, typed[index].word))
  })
  const bracket = (at: number) => (lit[at] === (lit[at - 1] ?? false) ? '' : lit[at] ? '[' : ']')
  return lit.map((_, at) => bracket(at) + document.charAt(at)).join('')
}

/** What a search box holds after each character of `text`. */
export function keystrokes(text: string): string[] {
  const characters = Array.from(text)
  return characters.map((_, index) => characters.slice(0, index + 1).join(''))
}
