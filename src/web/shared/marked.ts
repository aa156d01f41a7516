import type { Span } from '../../schema/results.js'
import { type Child, h } from './dom.js'

/** Text with the places that matched, in order and apart. */
export interface Marked {
  text: string
  spans: Span[]
}

export function withMarks({ text, spans }: Marked): Child[] {
  const parts: Child[] = []
  let at = 0
  for (const [start, end] of spans) {
    parts.push(text.slice(at, start), h('mark', { part: 'mark' }, text.slice(start, end)))
    at = end
  }
  return [...parts, text.slice(at)]
}

/** The part from `start` to `end`, with an ellipsis for what is left out. */
export function cut({ text, spans }: Marked, start: number, end: number): Marked {
  const lead = start > 0 ? '… ' : ''
  const moved = (offset: number): number => Math.min(Math.max(offset, start), end) - start + lead.length
  return {
    text: lead + text.slice(start, end) + (end < text.length ? ' …' : ''),
    spans: spans.filter(([from, to]) => to > start && from < end).map(([from, to]) => [moved(from), moved(to)]),
  }
}

/** How far a cut may move to fall between words. */
const LONGEST_WORD = 24

function boundaryBefore(text: string, offset: number): number {
  if (offset <= 0 || offset >= text.length) return Math.min(Math.max(offset, 0), text.length)
  const space = text.lastIndexOf(' ', offset)
  if (space !== -1 && offset - space < LONGEST_WORD) return space
  return /[\udc00-\udfff]/.test(text[offset]) ? offset - 1 : offset
}

/** About `length` characters that include the first match. */
export function excerpt(marked: Marked, length: number): Marked {
  const [from, to] = marked.spans[0] ?? [0, 0]
  const start = to <= length - LONGEST_WORD ? 0 : boundaryBefore(marked.text, from - Math.floor(length / 4))
  return marked.text.length <= length ? marked : cut(marked, start, boundaryBefore(marked.text, start + length))
}
