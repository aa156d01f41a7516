import type { Dialect } from '../source.js'
import { INCOMPLETE, RowParser } from './row-parser.js'

/** The start of a text. */
export interface Head {
  bytes: Buffer
  /** Whether nothing follows it. */
  isWhole: boolean
}

export interface Row {
  cells: string[]
  /** How many cells are not empty. */
  filled: number
  start: number
  end: number
  hasBadQuote: boolean
  followsEmptyRow: boolean
}

const SAMPLED_ROWS = 100

/** The first rows from `offset` on that are not empty, to detect a table's form by. */
export function firstRows(head: Head, offset: number, dialect: Dialect): Row[] {
  const parser = new RowParser(dialect)
  const rows: Row[] = []
  let followsEmptyRow = false
  for (let start = offset, end = 0; start < head.bytes.length && rows.length < SAMPLED_ROWS; start = end) {
    end = parser.parse(head.bytes, start, head.isWhole)
    if (end === INCOMPLETE) break
    const cells = parser.cells()
    const filled = cells.filter((cell) => cell !== '').length
    if (filled > 0) rows.push({ cells, filled, start, end, hasBadQuote: parser.hasBadQuote, followsEmptyRow })
    followsEmptyRow = filled === 0
  }
  return rows
}

/** The commonest number of cells among rows that have several, and how many rows have it. Ties go to the earlier. */
export function usualWidth(rows: Row[]): { width: number; count: number } {
  const counts = new Map<number, number>()
  for (const { cells, hasBadQuote } of rows) {
    if (cells.length > 1 && !hasBadQuote) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1)
  }
  let usual = { width: 1, count: 0 }
  for (const [width, count] of counts) if (count > usual.count) usual = { width, count }
  return usual
}
