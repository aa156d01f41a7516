import type { Snippet, Span } from '../../schema/results.js'
import { wholeWords } from '../../text/index.js'
import type { Step } from '../terms.js'
import { type Mark, mergeSpans } from './highlight.js'

/** A snippet is about this long, in UTF-16 units. A value that is longer is a long one. */
export const SNIPPET_LENGTH = 160
/** The most text between the first and the last match that a snippet is chosen for. */
const CORE_LENGTH = 120

const STEP_MERIT = 1000

export interface MarkedValue {
  name: string
  text: string
  marks: Mark[]
}

interface Passage {
  value: MarkedValue
  span: Span
  /** Different query words first, then matches. */
  merit: number
}

function bestPassage(value: MarkedValue): Passage {
  const { marks } = value
  if (marks.length <= 1) return { value, span: marks[0]?.span ?? [0, 0], merit: marks.length * STEP_MERIT }
  const inWindow = new Map<Step, number>()
  let best: Passage = { value, span: [0, 0], merit: 0 }
  for (let first = 0, last = 0; last < marks.length; last++) {
    inWindow.set(marks[last].step, (inWindow.get(marks[last].step) ?? 0) + 1)
    for (; first < last && marks[last].span[1] - marks[first].span[0] > CORE_LENGTH; first++) {
      const left = (inWindow.get(marks[first].step) as number) - 1
      if (left > 0) inWindow.set(marks[first].step, left)
      else inWindow.delete(marks[first].step)
    }
    const merit = inWindow.size * STEP_MERIT + last - first
    if (merit > best.merit) best = { value, span: [marks[first].span[0], marks[last].span[1]], merit }
  }
  return best
}

/** Widens a passage to the length of a snippet, cutting only where words start and end. */
function widen({ value: { text }, span: [from, to] }: Passage): Span {
  if (text.length <= SNIPPET_LENGTH) return [0, text.length]
  const room = Math.max(0, SNIPPET_LENGTH - (to - from))
  const earliest = Math.max(0, Math.min(from - Math.floor(room / 3), text.length - (to - from) - room))
  return wholeWords(text, earliest, SNIPPET_LENGTH, [from, to])
}

/** The best passage of a long value that matches; else of any that matches; else the start of the longest. */
export function chooseSnippet(values: MarkedValue[]): Snippet | undefined {
  const isLongMatch = ({ value, merit }: Passage): number => Number(merit > 0 && value.text.length > SNIPPET_LENGTH)
  let best: Passage | undefined
  for (const value of values) {
    const passage = bestPassage(value)
    const lead = best
      ? isLongMatch(passage) - isLongMatch(best) ||
        passage.merit - best.merit ||
        value.text.length - best.value.text.length
      : 1
    if (lead > 0) best = passage
  }
  if (!best) return undefined
  const [start, end] = widen(best)
  const highlights = mergeSpans(best.value.marks)
    .filter(([from, to]) => to > start && from < end)
    .map(([from, to]): Span => [Math.max(from, start) - start, Math.min(to, end) - start])
  return { field: best.value.name, text: best.value.text.slice(start, end), highlights, start }
}
