import { kernels } from '../../kernels/kernels.js'
import { floatsAt, intAt, intsAt, withTemporaries } from '../../kernels/memory.js'
import type { FacetValue } from '../../schema/results.js'
import { documentWords, queryWords } from '../../text/index.js'
import type { Hits } from '../hits.js'
import { Top } from '../top.js'
import type { Column } from './column.js'

export const byCount = (a: FacetValue, b: FacetValue): number => b.count - a.count || (a.value < b.value ? -1 : 1)

/** The commonest values among `hits`, and how many there are in all. `accepts` takes an index into the labels. */
export function countValues(
  column: Column,
  hits: Hits,
  limit: number,
  accepts?: (label: number) => boolean,
): { total: number; values: FacetValue[] } {
  const { labels, startSpace, valueSpace } = column
  const top = new Top(limit, byCount)
  let total = 0
  withTemporaries(() => {
    const found = kernels.countLabels(hits.address, startSpace.address, valueSpace.address, labels.length)
    const pairs = intsAt(found + 4, 2 * intAt(found, 0))
    let worst: FacetValue | undefined
    for (let at = 0; at < pairs.length; at += 2) {
      if (accepts && !accepts(pairs[at])) continue
      total++
      const count = pairs[at + 1]
      if (worst && (count < worst.count || (count === worst.count && labels[pairs[at]] > worst.value))) continue
      top.offer({ value: labels[pairs[at]], count })
      worst = top.worst
    }
  })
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

export function rangeOfValues(
  { startSpace, valueSpace }: Column,
  hits: Hits,
): { min: number; max: number } | undefined {
  const [min, max] = withTemporaries(() => [
    ...floatsAt(kernels.rangeOfValues(hits.address, startSpace.address, valueSpace.address), 2),
  ])
  return min <= max ? { min, max } : undefined
}
