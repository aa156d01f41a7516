import { KEYS_END, type Key, type KeyRange, successor, toKey } from '../codec/keys.js'

/** Words that a query word stands for. */
export interface WordRange extends KeyRange {
  /** False for words that go on after what was typed. */
  whole: boolean
  edits: number
}

/** Where a word must lie, counted from the word before it. */
export interface Link {
  least: number
  most: number
}

export const ADJACENT: Link = { least: 1, most: 1 }
export const ANY_FIELD = -1

/** One word of a query, as it narrows the hits of the words before it. */
export interface Step {
  /** Equal for steps that narrow alike. */
  key: string
  /** Equal for steps that stand for the same words: the word; a star if it is a prefix, else a space; `?` with typos. */
  term: string
  /** Where they overlap, the later one counts. Worked out only when needed, since typos make it costly. */
  ranges(): WordRange[]
  field: number
  /** Scales the word's score. */
  weight: number
  link?: Link
  /** Whether the next step has a link, and so needs to know where this one matched. */
  linked?: boolean
  /** The typed text that this step may correct, and what it becomes if that is known beforehand. */
  typed?: { start: number; end: number; respelling?: string }
}

export function wordRanges(word: string, prefix: boolean, edits = 0): WordRange[] {
  const low = toKey(word)
  const whole = { low, high: successor(low), whole: true, edits }
  return prefix ? [{ low, high: low + KEYS_END, whole: false, edits }, whole] : [whole]
}

export const termOf = (word: string, prefix: boolean): string => `${word}${prefix ? '*' : ' '}`

export function wordStep(word: string, prefix: boolean, field: number, edits = 0): Step {
  const ranges = wordRanges(word, prefix, edits)
  const term = termOf(word, prefix)
  return { key: `${term}${field}~${edits}`, term, ranges: () => ranges, field, weight: 1 }
}

/** Ties each step to the one before it: `links[0]` lies between the first two. */
export function chain(steps: Step[], links: Link[]): Step[] {
  return steps.map((step, at) => {
    const link = links[at - 1]
    const linked = at < steps.length - 1
    return { ...step, link, linked, key: `${step.key}<${link?.least},${link?.most},${linked}` }
  })
}

export const phrase = (steps: Step[]): Step[] =>
  chain(
    steps,
    steps.map(() => ADJACENT),
  )
export const weighted = (step: Step, weight: number): Step => ({ ...step, weight, key: `${step.key}^${weight}` })

/** The range that counts for a word, if any holds it. */
export function rangeHolding(ranges: WordRange[], word: Key): WordRange | undefined {
  for (let at = ranges.length - 1; at >= 0; at--)
    if (ranges[at].low <= word && word < ranges[at].high) return ranges[at]
  return undefined
}

/** The last step of a query, for just one of its words. It has no key: its hits are not kept. */
export function restrictedTo({ term, ranges, field, weight, link }: Step, word: Key): Step {
  const holding = rangeHolding(ranges(), word)
  const own = holding ? [{ low: word, high: successor(word), whole: holding.whole, edits: holding.edits }] : []
  return { key: '', term, ranges: () => own, field, weight, link }
}
