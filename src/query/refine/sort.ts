import { DATE, FACET, NUMBER } from '../../codec/keys.js'
import { HalfwordError } from '../../errors.js'
import { kernels } from '../../kernels/kernels.js'
import { quote } from '../../schema/parse.js'
import { fold } from '../../text/index.js'
import type { Hits } from '../hits.js'
import type { Ranked } from '../rank.js'
import type { Scan } from '../scan.js'
import { Top } from '../top.js'
import type { Column } from './column.js'
import { kindsOf, unknownField } from './fields.js'

const MOST_SORT_FIELDS = 8

export interface SortField {
  column: Column
  /** 1 for ascending, -1 for descending. */
  sign: number
}

export function parseSort(scan: Scan, sort: string | string[]): SortField[] {
  const parts = (typeof sort === 'string' ? sort.split(',') : sort).map((part) => part.trim()).filter(Boolean)
  if (parts.length > MOST_SORT_FIELDS)
    throw new HalfwordError('invalid_parameter', `"sort" takes at most ${MOST_SORT_FIELDS} fields.`)
  return parts.map((part) => {
    const [, path, direction] = /^(.*?)(?::(asc|desc))?$/is.exec(part) as RegExpExecArray
    const kinds = kindsOf(scan, path)
    if (!kinds && path.includes(':'))
      throw new HalfwordError('invalid_parameter', `Cannot sort by ${quote(part)}: the direction is asc or desc.`)
    if (!kinds) throw new HalfwordError('unknown_field', `Cannot sort: ${unknownField(scan, path)}.`)
    const column = scan.column(kinds.number ? NUMBER : kinds.date ? DATE : FACET, path)
    return { column, sign: direction?.toLowerCase() === 'desc' ? -1 : 1 }
  })
}

const sortKeyOf = (label: string): string => `${fold(label)}\0${label}`

const labelRanks = new WeakMap<Column, Int32Array>()

/** Each label's place in alphabetical order, whatever its case and accents. */
function ranksOf(column: Column): Int32Array {
  const { labels } = column
  const known = labelRanks.get(column)
  if (known?.length === labels.length) return known
  const keys = labels.map(sortKeyOf)
  const ranks = new Int32Array(labels.length)
  for (const [rank, label] of [...keys.keys()].sort((a, b) => (keys[a] < keys[b] ? -1 : 1)).entries())
    ranks[label] = rank
  labelRanks.set(column, ranks)
  return ranks
}

/** A key for each hit, smallest first: the value that comes first of several, and last without any. */
function sortKeys({ column, sign }: SortField, docs: Int32Array): Float64Array {
  const { starts, values } = column
  const ranks = column.kind === FACET ? ranksOf(column) : undefined
  const keys = new Float64Array(docs.length).fill(Number.POSITIVE_INFINITY)
  for (let slot = 0; slot < docs.length; slot++) {
    for (let at = starts[docs[slot]]; at < starts[docs[slot] + 1]; at++) {
      keys[slot] = Math.min(keys[slot], sign * (ranks ? ranks[values[at]] : values[at]))
    }
  }
  return keys
}

/** What a document is sorted by, in a form that another shard's can be compared with. Null without a value. */
export function sortValue({ column, sign }: SortField, doc: number): string | null {
  const values = [...column.values.subarray(column.starts[doc], column.starts[doc + 1])]
  if (values.length === 0) return null
  // As text, since JSON has no infinity.
  if (column.kind !== FACET)
    return String(values.reduce((first, value) => (sign * value < sign * first ? value : first)))
  return values
    .map((value) => sortKeyOf(column.labels[value]))
    .reduce((first, key) => (key < first === sign > 0 ? key : first))
}

/** The first `size` hits by the fields, then by score. */
export function rankByFields(hits: Hits, fields: SortField[], size: number): Ranked[] {
  const { docs } = hits
  const keys = fields.map((field) => sortKeys(field, docs))
  const score = (slot: number): number => kernels.scoreOfHit(hits.address, slot, docs[slot])
  const top = new Top<number>(size, (a, b) => {
    for (let at = 0; at < keys.length; at++) if (keys[at][a] !== keys[at][b]) return keys[at][a] < keys[at][b] ? -1 : 1
    return score(b) - score(a) || a - b
  })
  const [firstKeys] = keys
  for (let slot = 0, worst = Number.POSITIVE_INFINITY; slot < docs.length; slot++) {
    if (firstKeys[slot] > worst) continue
    top.offer(slot)
    if (top.worst !== undefined) worst = firstKeys[top.worst]
  }
  return top.sorted().map((slot) => ({ doc: docs[slot], score: score(slot) }))
}
