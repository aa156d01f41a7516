import type { Span } from '../../schema/results.js'
import { documentWords, prefixEnd, queryWords } from '../../text/index.js'

/** Where a facet's value or a suggestion holds the `typed` words, the last as a prefix. The engine marks only hits. */
export function typedSpans(text: string, typed: string): Span[] {
  const needles = queryWords(typed)
  const found = documentWords(text).flatMap((word) =>
    needles
      .filter((needle) => (needle.end === typed.length ? word.word.startsWith(needle.word) : word.word === needle.word))
      .map((needle): Span => [word.start, prefixEnd(text, word, needle.word)]),
  )
  const spans: Span[] = []
  for (const span of found.sort((a, b) => a[0] - b[0])) {
    const last = spans.at(-1)
    if (last && span[0] <= last[1]) last[1] = Math.max(last[1], span[1])
    else spans.push(span)
  }
  return spans
}
