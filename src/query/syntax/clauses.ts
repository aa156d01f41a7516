import { queryWords } from '../../text/index.js'
import { ADJACENT, type Link } from '../terms.js'

export interface QueryWord {
  /** Folded. */
  word: string
  /** Where it stands in the query. */
  start: number
  end: number
  prefix: boolean
  field: number
}

export type Clause =
  /** Loose words. Only these get synonyms and typos. */
  | { kind: 'words'; words: QueryWord[] }
  /** A phrase, or words joined by NEAR. */
  | { kind: 'chain'; words: QueryWord[]; links: Link[] }
  | { kind: 'all'; clauses: Clause[] }
  | { kind: 'any'; clauses: Clause[] }
  | { kind: 'not'; clause: Clause }

export type PrefixMode = 'last' | 'all' | 'none'

/** The words of `q` between two offsets. */
export function wordsBetween(q: string, from: number, to: number, field: number): QueryWord[] {
  return queryWords(q.slice(from, to)).map(({ word, start, end }) => ({
    word,
    start: from + start,
    end: from + end,
    prefix: false,
    field,
  }))
}

export const phraseOf = (words: QueryWord[]): Clause => ({
  kind: 'chain',
  words,
  links: words.slice(1).map(() => ADJACENT),
})

/** The words that a hit may hold, a list for each clause: all but the negated ones. */
export function positiveClauses(clauses: Clause[]): Extract<Clause, { words: QueryWord[] }>[] {
  return clauses.flatMap((clause) => {
    if (clause.kind === 'not') return []
    return 'words' in clause ? [clause] : positiveClauses(clause.clauses)
  })
}

/** The word being typed is a prefix. With `all` so are the loose words, but for a last one that was finished. */
export function markPrefixes(clauses: Clause[], q: string, mode: PrefixMode): Clause[] {
  if (mode === 'none') return clauses
  const positive = positiveClauses(clauses)
  const last = positive.at(-1)?.words.at(-1)
  for (const { kind, words } of positive) {
    for (const word of words) word.prefix ||= word === last ? word.end === q.length : mode === 'all' && kind === 'words'
  }
  return clauses
}

/** The word to offer completions for: one being typed, that every hit must hold. */
export function completedWord(clauses: Clause[], q: string): QueryWord | undefined {
  const last = clauses.at(-1)
  const word = last && 'words' in last ? last.words.at(-1) : undefined
  return word?.prefix && word.end === q.length ? word : undefined
}
