import type { Span } from '../../schema/results.js'
import { documentWords, type Word } from '../../text/index.js'

export interface Excerpt {
  text: string
  spans: Span[]
  cutBefore: boolean
  cutAfter: boolean
}

/** The places among `words` of those that a span touches. */
function markedPlaces(words: Word[], spans: Span[]): number[] {
  let next = 0
  return words.flatMap(({ start, end }, place) => {
    while (next < spans.length && spans[next][1] <= start) next++
    return next < spans.length && spans[next][0] < end ? [place] : []
  })
}

/** Where the run of `size` words starts that has the most `marked` ones in its middle. */
function bestStart(marked: number[], size: number): number {
  let best = { count: 0, start: 0 }
  for (let first = 0, last = 0; last < marked.length; last++) {
    while (marked[last] - marked[first] >= size) first++
    const count = last - first + 1
    const spare = size - (marked[last] - marked[first] + 1)
    if (count > best.count) best = { count, start: marked[first] - Math.floor(spare / 2) }
  }
  return best.start
}

/** `size` words of a text, at least one, around its matches. */
export function excerpt(text: string, spans: Span[], size: number): Excerpt {
  // A joined compound shares the position of its first part.
  const words = documentWords(text).filter(({ position }, at, all) => position !== all[at - 1]?.position)
  const first = Math.max(0, Math.min(bestStart(markedPlaces(words, spans), size), words.length - size))
  const cutBefore = first > 0
  const cutAfter = first + size < words.length
  const from = cutBefore ? words[first].start : 0
  const to = cutAfter ? words[first + size - 1].end : text.length
  const inside = spans
    .filter(([start, end]) => end > from && start < to)
    .map(([start, end]): Span => [Math.max(start, from) - from, Math.min(end, to) - from])
  return { text: text.slice(from, to), spans: inside, cutBefore, cutAfter }
}
