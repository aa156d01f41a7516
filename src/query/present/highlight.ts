import { fromKey, type Key, toKey } from '../../codec/keys.js'
import type { Span } from '../../schema/results.js'
import { prefixEnd, type Word } from '../../text/index.js'
import { stepsOf } from '../evaluator.js'
import type { Readings } from '../readings.js'
import { type Clause, positiveClauses } from '../syntax/clauses.js'
import { ANY_FIELD, type Link, rangeHolding, type Step, type WordRange } from '../terms.js'

/** A matched word of a value, and which of the query's words matched it. */
export interface Mark {
  span: Span
  step: Step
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

/** With more beginnings than these, as with typos, words are told apart by their first byte alone. */
const MOST_STEMS = 8

export class Highlighter {
  /** Every word that can be marked begins with one of these. Most words of a text need no closer look. */
  readonly stems: Key[]
  private readonly ways: { step: Step; ranges: WordRange[] }[][]

  constructor(ways: Step[][]) {
    const lows = new Set<Key>()
    this.ways = ways.map((steps) => steps.map((step) => ({ step, ranges: step.ranges() })))
    for (const way of this.ways) for (const { ranges } of way) for (const { low } of ranges) lows.add(low)
    this.stems = lows.size <= MOST_STEMS ? [...lows] : [...new Set([...lows].map((low) => low.slice(0, 1)))]
  }

  /**
   * In the order of the text, of which `words` must have those with a stem. A prefix marks what was typed; a phrase's
   * words are marked only within it.
   */
  marks(text: string, field: number, words: Word[]): Mark[] {
    const marks: Mark[] = []
    if (words.length === 0) return marks
    for (const way of this.ways) {
      const found = way.map(({ step, ranges }) =>
        step.field === ANY_FIELD || step.field === field
          ? words.filter(({ word }) => rangeHolding(ranges, toKey(word)))
          : [],
      )
      for (let at = 1; at < way.length; at++)
        found[at] = linked(found[at - 1], found[at], way[at].step.link as Link, false)
      for (let at = way.length - 1; at > 0; at--)
        found[at - 1] = linked(found[at - 1], found[at], way[at].step.link as Link, true)
      way.forEach(({ step, ranges }, at) => {
        for (const word of found[at]) {
          const { whole, edits, low } = rangeHolding(ranges, toKey(word.word)) as WordRange
          marks.push({ step, span: [word.start, whole || edits > 0 ? word.end : prefixEnd(text, word, fromKey(low))] })
        }
      })
    }
    return marks.length > 1 ? marks.sort((a, b) => a.span[0] - b.span[0]) : marks
  }
}

/** The spans of ordered marks, with those that overlap or touch made one. */
export function mergeSpans(marks: Mark[]): Span[] {
  const merged: Span[] = []
  for (const { span } of marks) {
    const last = merged.at(-1)
    if (last && span[0] <= last[1]) last[1] = Math.max(last[1], span[1])
    else merged.push([span[0], span[1]])
  }
  return merged
}
