import { COMMA, PIPE, SEMICOLON, TAB } from '../bytes.js'
import { firstRows, type Head, type Row, usualWidth } from './first-rows.js'

export interface DelimiterFit {
  delimiter: number
  rows: Row[]
  width: number
  /** The share of the rows that agree with the width. */
  share: number
}

const NAMES = new Map([
  [TAB, 'tabs'],
  [SEMICOLON, 'semicolons'],
  [PIPE, 'vertical bars'],
  [COMMA, 'commas'],
])

export function delimiterName(delimiter: number): string {
  return NAMES.get(delimiter) ?? JSON.stringify(String.fromCharCode(delimiter))
}

/** Excel's first line `sep=;`, which names the delimiter. */
export function separatorLine(head: Head, offset: number): { delimiter: number; end: number } | undefined {
  const match = /^"?sep=([\t -!#-~])"?[ ,;]*(\r\n?|\n)/i.exec(head.bytes.toString('latin1', offset, offset + 256))
  return match ? { delimiter: match[1].charCodeAt(0), end: offset + match[0].length } : undefined
}

/** The delimiters that split the first rows into a table, best first. */
export function fittingDelimiters(head: Head, offset: number, quotes: boolean): DelimiterFit[] {
  const fits: DelimiterFit[] = []
  for (const delimiter of NAMES.keys()) {
    if (!head.bytes.includes(delimiter, offset)) continue
    const rows = firstRows(head, offset, { delimiter, quotes })
    const { width, count } = usualWidth(rows)
    const isSplit = ({ cells, hasBadQuote }: Row) => cells.length > 1 && !hasBadQuote
    const table = rows.slice(rows.findIndex(isSplit))
    const isMostlySplit = table.filter(isSplit).length * 4 >= table.length * 3
    if (count === 0 || !(isSplit(rows[0]) || (count > 1 && isMostlySplit))) continue
    // Rows may leave off their last cells, so a shorter one counts in part.
    const shorter = table.filter((row) => isSplit(row) && row.cells.length < table[0].cells.length)
    const agreeing = count + shorter.filter(({ cells }) => cells.length !== width).length / 2
    fits.push({ delimiter, rows, width, share: agreeing / rows.length })
  }
  const splitsFirstRow = (fit: DelimiterFit) => Number(fit.rows[0].cells.length >= fit.width)
  const score = (fit: DelimiterFit) => fit.share + splitsFirstRow(fit) / 4
  return fits.sort((a, b) => score(b) - score(a) || b.width - a.width)
}

/** Whether text of no known format is a table. Prose has a space after its punctuation; a header has none. */
export function looksLikeTable(head: Head, offset: number): boolean {
  if (separatorLine(head, offset)) return true
  const [best] = fittingDelimiters(head, offset, true)
  if (!best || best.rows.length < 2 || best.share <= 0.5) return false
  const header = best.rows.find(({ cells, filled }) => cells.length >= best.width && filled > 1) ?? best.rows[0]
  const line = head.bytes.toString('utf8', header.start, header.end)
  const isProse = line.includes(`${String.fromCharCode(best.delimiter)} `)
  const hasFieldNames = header.cells.some((cell) => /^(id|name|title)$/i.test(cell))
  return best.delimiter === TAB || hasFieldNames || (!isProse && header.filled > 1)
}
