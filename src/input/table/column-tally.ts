import { isCodeName } from '../infer/field-names.js'
import { type DecimalMark, isBoolean, isMissingMark, isSmallInteger, numberJson } from './cell-values.js'

export interface Example {
  text: string
  offset: number
}

/** After this many cells that are no numbers, a column is plainly text and its cells are no longer looked at. */
const PLAINLY_TEXT = 4

/** What the cells of one column allow it to be. */
export class ColumnTally {
  readonly name: string
  /** The decimal marks under which every number so far reads. */
  marks: DecimalMark[]
  numbers = 0
  booleans = 0
  texts = 0
  firstText: Example | undefined
  firstMissingMark: Example | undefined
  /** The first number that is not a plain integer. If two marks remain, it reads differently under them. */
  firstMarked: Example | undefined
  /** In a column named like a code, `1.10` and `1,200` are not quantities. */
  private readonly isCode: boolean

  constructor(name: string, decimal: DecimalMark | undefined) {
    this.name = name
    this.marks = decimal ? [decimal] : ['point', 'comma']
    this.isCode = isCodeName(name)
  }

  get isPlainlyText(): boolean {
    return this.texts >= PLAINLY_TEXT
  }

  get isNumeric(): boolean {
    return this.numbers > 0 && this.texts === 0 && this.booleans === 0
  }

  get isBoolean(): boolean {
    return this.booleans > 0 && this.texts === 0 && this.numbers === 0
  }

  /** `isStored` is true of a sheet's number cell, whose point is a decimal point whatever the text cells use. */
  add(text: string, offset: number, isStored: boolean): void {
    if (text === '') return
    if (isSmallInteger(text) || this.fitsAsNumber(text, offset, isStored)) this.numbers++
    else if (isBoolean(text)) this.booleans++
    else if (isMissingMark(text)) this.firstMissingMark ??= { text, offset }
    else if (this.texts++ === 0) this.firstText = { text, offset }
  }

  private fitsAsNumber(text: string, offset: number, isStored: boolean): boolean {
    if (this.isCode && !/^\d+$/.test(text)) return false
    if (isStored && this.firstMarked && !this.marks.includes('point')) return false
    const possible: DecimalMark[] = isStored ? ['point'] : this.marks
    const marks = possible.filter((mark) => numberJson(text, mark) !== undefined)
    if (marks.length === 0) return false
    this.marks = marks
    if (!isStored && this.firstMarked === undefined && /[.,]/.test(text)) this.firstMarked = { text, offset }
    return true
  }
}
