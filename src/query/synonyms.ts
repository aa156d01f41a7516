import { partitionPoint } from '../codec/arrays.js'
import { queryWords } from '../text/index.js'

export interface Synonym {
  /** The last word of the phrase that has synonyms. */
  word: string
  alternatives: string[][]
}

/** Phrases that stand for each other. They apply to queries only, so changing them needs no reindexing. */
export class Synonyms {
  /** Words of the longest phrase. */
  readonly longest: number
  /** Sorted by their words joined with spaces. */
  private readonly phrases: { text: string; words: string[]; alternatives: string[][] }[]

  constructor(groups: string[][]) {
    const others = new Map<string, Set<string>>()
    for (const group of groups) {
      const texts = group
        .map((entry) =>
          queryWords(`${entry} `)
            .map(({ word }) => word)
            .join(' '),
        )
        .filter(Boolean)
      for (const text of texts)
        others.set(text, new Set([...(others.get(text) ?? []), ...texts.filter((other) => other !== text)]))
    }
    this.phrases = [...others]
      .filter(([, alternatives]) => alternatives.size > 0)
      .map(([text, alternatives]) => ({
        text,
        words: text.split(' '),
        alternatives: [...alternatives].map((other) => other.split(' ')),
      }))
      .sort((a, b) => (a.text < b.text ? -1 : 1))
    this.longest = this.phrases.reduce((most, { words }) => Math.max(most, words.length), 0)
  }

  /** The phrases that `words` are. If `prefix`, the last word need only begin theirs. */
  find(words: string[], prefix: boolean): Synonym[] {
    const { phrases } = this
    const typed = words.join(' ')
    const found: Synonym[] = []
    for (let at = partitionPoint(phrases.length, (index) => phrases[index].text < typed); at < phrases.length; at++) {
      const phrase = phrases[at]
      if (prefix ? !phrase.text.startsWith(typed) : phrase.text !== typed) break
      if (phrase.words.length === words.length)
        found.push({ word: phrase.words[words.length - 1], alternatives: phrase.alternatives })
    }
    return found
  }
}
