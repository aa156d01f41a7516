import { COMMA, SEMICOLON } from '../bytes.js'
import { errorAt } from '../locate.js'
import type { Column, SourceText } from '../source.js'
import { listed, quoted } from '../wording.js'
import { type DecimalMark, numberJson } from './cell-values.js'
import type { ColumnTally } from './column-tally.js'

const AMOUNT = /^-?[$€£¥] ?-?[\d.,]+$|^-?[\d.,]+\s?[$€£¥%]$/

/** Gives every column its type, once all its cells are tallied. */
export function columnTypes(text: SourceText, tallies: ColumnTally[], delimiter: number, notes: string[]): Column[] {
  const marked = tallies.filter((tally) => tally.isNumeric && tally.firstMarked)
  const proven = new Set(marked.filter(({ marks }) => marks.length === 1).map(({ marks }) => marks[0]))

  function decimalMark({ name, marks, firstMarked }: ColumnTally): DecimalMark {
    if (marks.length === 1 || !firstMarked) return marks[0]
    if (proven.size === 1) return [...proven][0]
    const cell = `${quoted(firstMarked.text)} in the column ${quoted(name)}`
    const [asPoint, asComma] = marks.map((mark) => numberJson(firstMarked.text, mark))
    // Where the comma is the decimal mark, spreadsheets separate cells with semicolons.
    if (proven.size === 0 && (delimiter === COMMA || (delimiter !== SEMICOLON && firstMarked.text.includes('.')))) {
      notes.push(`read ${cell} as ${asPoint} (--decimal)`)
      return 'point'
    }
    const choice = `pass --decimal point for ${asPoint} or --decimal comma for ${asComma}`
    throw errorAt(text, firstMarked.offset, `${cell} can be read in two ways; ${choice}`)
  }

  const columns = tallies.map((tally): Column => {
    noteOddCells(tally, notes)
    return { name: tally.name, type: tally.isNumeric ? decimalMark(tally) : tally.isBoolean ? 'boolean' : 'text' }
  })
  const withCommas = columns.filter(({ type }, index) => type === 'comma' && tallies[index].firstMarked)
  if (withCommas.length > 0) notes.push(`decimal commas in ${listed(withCommas.map(({ name }) => name))} (--decimal)`)
  return columns
}

function noteOddCells(tally: ColumnTally, notes: string[]): void {
  const { name, firstText, firstMissingMark } = tally
  if (firstText && (tally.numbers > tally.texts || AMOUNT.test(firstText.text))) {
    notes.push(`the column ${quoted(name)} is text, not numbers, because it holds ${quoted(firstText.text)}`)
  } else if (firstMissingMark && tally.isNumeric) {
    notes.push(`the column ${quoted(name)} is numbers; cells such as ${quoted(firstMissingMark.text)} stay text`)
  }
}
