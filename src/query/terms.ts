import { type KeyRange, prefixRange, toKey, wordRange } from '../codec/keys.js'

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
  const key = toKey(word)
  const whole = { ...wordRange(key), whole: true, edits }
  return prefix ? [{ ...prefixRange(key), whole: false, edits }, whole] : [whole]
}

export function wordStep(word: string, prefix: boolean, field: number, edits = 0): Step {
  return {
    key: `${word}${prefix ? '*' : ' '}${field}~${edits}`,
    ranges: () => wordRanges(word, prefix, edits),
    field,
    weight: 1,
  }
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

/** `step`, for just one of its words. */
export function restrictedTo(step: Step, word: KeyRange): Step {
  const covering = step.ranges().findLast(({ low, high }) => low <= word.low && word.high <= high)
  return { ...step, key: `${step.key}=${word.low}`, ranges: () => (covering ? [{ ...covering, ...word }] : []) }
}
