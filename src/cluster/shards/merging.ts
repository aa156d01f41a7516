/** Putting the lists of the shards together as a single node would have them. */
import { sum } from '../../codec/arrays.js'
import { byCount } from '../../query/refine/facets.js'
import type { Candidate, Ranking, Refinements, WordHits } from '../../query/shards/parts.js'
import type { FacetValue, SearchResult } from '../../schema/results.js'

export interface Found extends Candidate {
  shard: number
}

function compareValues(a: string | null, b: string | null, { isText, sign }: Ranking['sort'][number]): number {
  if (isText) return a === b ? 0 : a === null ? 1 : b === null ? -1 : a < b ? -sign : sign
  const [first, second] = [a, b].map((value) => (value === null ? Number.POSITIVE_INFINITY : sign * Number(value)))
  return first === second ? 0 : first < second ? -1 : 1
}

/** `lists` has each shard's best `size` hits, in the order of the shards. */
export function bestOfAll(lists: Candidate[][], size: number, sort: Ranking['sort'] = []): Found[] {
  const compare = (a: Found, b: Found): number => {
    for (const [at, field] of sort.entries()) {
      const order = compareValues(a.sortedBy?.[at] ?? null, b.sortedBy?.[at] ?? null, field)
      if (order !== 0) return order
    }
    return b.score - a.score || a.birth - b.birth || a.place - b.place
  }
  const found = lists.flatMap((list, at) => list.map((candidate) => ({ ...candidate, shard: at + 1 })))
  return found.sort(compare).slice(0, size)
}

/** The hits of one word, as far as no shard can have a better one than it has listed. */
export function headOfAll(shards: WordHits[]): { found: Found[]; isCut: boolean } {
  const all = bestOfAll(
    shards.map(({ hits }) => hits),
    Number.POSITIVE_INFINITY,
  )
  const end = all.findIndex(({ shard, doc }) => shards[shard - 1].isCut && shards[shard - 1].hits.at(-1)?.doc === doc)
  return { found: end === -1 ? all : all.slice(0, end + 1), isCut: end !== -1 }
}

export function sumValues(lists: FacetValue[][]): FacetValue[] {
  const counts = new Map<string, number>()
  for (const list of lists) for (const { value, count } of list) counts.set(value, (counts.get(value) ?? 0) + count)
  return Array.from(counts, ([value, count]) => ({ value, count })).sort(byCount)
}

/**
 * The commonest `limit` values, from each shard's commonest `asked`. Missing unless those prove them: a value that a
 * full list lacks may still be in that shard as often as the list's last.
 */
export function provenValues(lists: FacetValue[][], asked: number, limit: number): FacetValue[] | undefined {
  const all = sumValues(lists)
  const best = all.slice(0, limit)
  const full = lists
    .filter((list) => list.length === asked)
    .map((list) => ({ floor: list[asked - 1].count, values: new Set(list.map(({ value }) => value)) }))
  if (full.length === 0 || limit === 0) return best
  const doubt = (value: string): number => sum(full, ({ floor, values }) => (values.has(value) ? 0 : floor))
  const last = best[best.length - 1]
  const isProven =
    best.every(({ value }) => doubt(value) === 0) &&
    sum(full, ({ floor }) => floor) < last.count &&
    all.slice(limit).every(({ value, count }) => byCount(last, { value, count: count + doubt(value) }) < 0)
  return isProven ? best : undefined
}

export function widestRanges(shards: Refinements['ranges'][]): SearchResult['ranges'] {
  const ranges = new Map<string, { min: number; max: number }>()
  for (const [field, ends] of shards.flatMap((own) => Object.entries(own))) {
    const [min, max] = ends.map(Number)
    const known = ranges.get(field) ?? { min, max }
    ranges.set(field, { min: Math.min(known.min, min), max: Math.max(known.max, max) })
  }
  return Object.fromEntries(ranges)
}
