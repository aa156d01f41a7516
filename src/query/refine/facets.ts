import { withRoom } from '../../codec/arrays.js'
import type { FacetValue } from '../../schema/results.js'
import { documentWords, queryWords } from '../../text/index.js'
import type { Hits } from '../hits.js'
import { Top } from '../top.js'
import type { Column } from './column.js'

/** All zero between calls, so counting costs nothing for the values that no hit has. */
let counts: Int32Array = new Int32Array(0)
let met: Int32Array = new Int32Array(0)

function tally({ starts, values }: Column, docs: Int32Array): number {
  const [byValue, order] = [counts, met]
  let distinct = 0
  for (let slot = 0; slot < docs.length; slot++) {
    for (let at = starts[docs[slot]], end = starts[docs[slot] + 1]; at < end; at++) {
      const value = values[at] | 0
      if (byValue[value]++ === 0) order[distinct++] = value
    }
  }
  return distinct
}

const byCount = (a: FacetValue, b: FacetValue): number => b.count - a.count || (a.value < b.value ? -1 : 1)

/** The commonest values among `hits`, and how many there are in all. `accepts` takes an index into the labels. */
export function countValues(
  column: Column,
  hits: Hits,
  limit: number,
  accepts?: (label: number) => boolean,
): { total: number; values: FacetValue[] } {
  const { labels } = column
  counts = withRoom(counts, labels.length)
  met = withRoom(met, labels.length)
  const distinct = tally(column, hits.docs)
  const top = new Top(limit, byCount)
  let total = 0
  for (let at = 0; at < distinct; at++) {
    const label = met[at]
    const count = counts[label]
    counts[label] = 0
    if (accepts && !accepts(label)) continue
    total++
    const { worst } = top
    if (!worst || count > worst.count || (count === worst.count && labels[label] < worst.value))
      top.offer({ value: labels[label], count })
  }
  return { total, values: top.sorted() }
}

/** For each label of a column, its words between spaces. */
const labelWords = new WeakMap<Column, string[]>()

/** Accepts the values that hold all typed words. The last is a prefix, as in a query. */
export function valueMatcher(column: Column, typed: string): ((label: number) => boolean) | undefined {
  const needles = queryWords(typed).map(({ word, end }) => (end === typed.length ? ` ${word}` : ` ${word} `))
  if (needles.length === 0) return undefined
  const known = labelWords.get(column) ?? []
  labelWords.set(column, known)
  for (const label of column.labels.slice(known.length))
    known.push(
      ` ${documentWords(label)
        .map(({ word }) => word)
        .join(' ')} `,
    )
  return (label) => needles.every((needle) => known[label].includes(needle))
}

export function rangeOfValues({ starts, values }: Column, { docs }: Hits): { min: number; max: number } | undefined {
  let min = Number.POSITIVE_INFINITY
  let max = Number.NEGATIVE_INFINITY
  for (let slot = 0; slot < docs.length; slot++) {
    for (let at = starts[docs[slot]]; at < starts[docs[slot] + 1]; at++) {
      if (values[at] < min) min = values[at]
      if (values[at] > max) max = values[at]
    }
  }
  return min <= max ? { min, max } : undefined
}
