import { fromKey, type Key, toKey } from '../../codec/keys.js'
import type { Span } from '../../schema/results.js'
import { documentWords, findWords, prefixEnd, Stems, type Word } from '../../text/index.js'
import { stepsOf } from '../evaluator.js'
import type { Readings } from '../readings.js'
import { type Clause, positiveClauses } from '../syntax/clauses.js'
import { ANY_FIELD, type Link, rangeHolding, type Step, type WordRange } from '../terms.js'

/** A matched stretch of a value, and the number of the step that matched it. */
export interface Mark {
  start: number
  end: number
  step: number
}

/** Every sequence of steps by which a document can match part of the query. */
export function waysToMatch(clauses: Clause[], readings: Readings, typos: boolean): Step[][] {
  return positiveClauses(clauses).flatMap((clause) =>
    clause.kind === 'chain'
      ? [stepsOf(clause)]
      : clause.words.flatMap((_, last) => readings.endingAt(clause.words, last, typos).map(({ steps }) => steps)),
  )
}

/** The words of `later` that lie as `link` demands from one of `earlier`; or, `backwards`, those of `earlier`. */
function linked(earlier: Word[], later: Word[], { least, most }: Link, backwards: boolean): Word[] {
  const positions = new Set((backwards ? later : earlier).map(({ position }) => position))
  return (backwards ? earlier : later).filter(({ position }) => {
    for (let offset = least; offset <= most; offset++) {
      if (offset !== 0 && positions.has(backwards ? position + offset : position - offset)) return true
    }
    return false
  })
}

/** A step as the highlighter tries it. The steps of all ways are numbered in turn. */
interface Matcher {
  number: number
  field: number
  link: Link | undefined
  ranges: WordRange[]
}

const rangeOf = (matcher: Matcher, field: number, key: Key): WordRange | undefined =>
  matcher.field === ANY_FIELD || matcher.field === field ? rangeHolding(matcher.ranges, key) : undefined

function markOf(text: string, word: Word, { whole, edits, low }: WordRange, step: number): Mark {
  return { start: word.start, end: whole || edits > 0 ? word.end : prefixEnd(text, word, fromKey(low)), step }
}

/** The marks of those words that have their place in a whole chain of `matchers`. */
function markChain(matchers: Matcher[], text: string, field: number, words: Word[]): Mark[] {
  const found = matchers.map((matcher) => words.filter(({ word }) => rangeOf(matcher, field, toKey(word))))
  for (let at = 1; at < found.length; at++)
    found[at] = linked(found[at - 1], found[at], matchers[at].link as Link, false)
  for (let at = found.length - 1; at > 0; at--)
    found[at - 1] = linked(found[at - 1], found[at], matchers[at].link as Link, true)
  return matchers.flatMap(({ ranges, number }, at) =>
    found[at].map((word) => markOf(text, word, rangeHolding(ranges, toKey(word.word)) as WordRange, number)),
  )
}

export class Highlighter {
  /** Every word that can be marked begins with one of these. Most words of a text need no closer look. */
  readonly stems: Stems
  private readonly singles: Matcher[] = []
  private readonly chains: Matcher[][] = []

  constructor(ways: Step[][]) {
    const lows = new Set<Key>()
    let numbered = 0
    for (const steps of ways) {
      const matchers = steps.map((step): Matcher => {
        const ranges = step.ranges()
        for (const { low } of ranges) lows.add(low)
        return { number: numbered++, field: step.field, link: step.link, ranges }
      })
      if (matchers.length === 1) this.singles.push(matchers[0])
      else this.chains.push(matchers)
    }
    this.stems = new Stems([...lows])
  }

  /** The words of a text that have a stem. Only chains need their positions. */
  candidates(text: string): Word[] {
    return this.chains.length > 0 ? documentWords(text, this.stems) : findWords(text, this.stems)
  }

  /** In the order of the text, given its `candidates`. A prefix marks what was typed; a phrase's words only within it. */
  marks(text: string, field: number, words: Word[]): Mark[] {
    let marks: Mark[] = []
    for (const word of words) {
      const key = toKey(word.word)
      for (const matcher of this.singles) {
        const range = rangeOf(matcher, field, key)
        if (range) marks.push(markOf(text, word, range, matcher.number))
      }
    }
    if (words.length > 0) for (const chain of this.chains) marks = marks.concat(markChain(chain, text, field, words))
    // Sorting costs much even where there is nothing to do, which is mostly so.
    for (let at = 1; at < marks.length; at++)
      if (marks[at].start < marks[at - 1].start) return marks.sort((a, b) => a.start - b.start)
    return marks
  }
}

/** The spans of ordered marks, with those that overlap or touch made one. */
export function mergeSpans(marks: Mark[]): Span[] {
  const merged: Span[] = []
  let last: Span | undefined
  for (const { start, end } of marks) {
    if (last && start <= last[1]) last[1] = Math.max(last[1], end)
    else {
      last = [start, end]
      merged.push(last)
    }
  }
  return merged
}
