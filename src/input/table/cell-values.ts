export type DecimalMark = 'point' | 'comma'

const MISSING = /^(na|n\/a|nan|null|none|nil|\\N|[-–—?]|-?inf(inity)?|#(n\/a|[a-z/0]+[!?]))$/i
const BOOLEAN = /^(true|false)$/i
const SMALL_INTEGER = /^(0|-?[1-9]\d{0,14})$/

// A leading zero or plus sign makes a code, not a number. So does a bare exponent, as in the part number 12E3.
const NUMBER: Record<DecimalMark, RegExp> = {
  point: /^([-−]?)(0|[1-9]\d*|[1-9]\d{0,2}(?:[,'’\u00a0\u202f]\d{3})+)(?:\.(\d+))?([eE][-+]?\d+)?$/,
  comma: /^([-−]?)(0|[1-9]\d*|[1-9]\d{0,2}(?:[.'’\u00a0\u202f]\d{3})+)(?:,(\d+))?([eE][-+]?\d+)?$/,
}

/** The ways in which exports say "no value", such as `NA` and `#DIV/0!`. */
export function isMissingMark(text: string): boolean {
  return MISSING.test(text)
}

export function isBoolean(text: string): boolean {
  return BOOLEAN.test(text)
}

export function isSmallInteger(text: string): boolean {
  return SMALL_INTEGER.test(text)
}

/** The cell as a JSON number with the digits it was written with, or undefined if a double would lose any. */
export function numberJson(text: string, mark: DecimalMark): string | undefined {
  if (isSmallInteger(text)) return text
  const match = text.length <= 64 ? NUMBER[mark].exec(text) : null
  if (!match) return undefined
  const [, sign, grouped, fraction = '', exponent = ''] = match
  if (!fraction && /^[eE]\d/.test(exponent)) return undefined
  const whole = grouped.length > 3 ? grouped.replace(/\D/g, '') : grouped
  const json = `${sign && '-'}${whole}${fraction && '.'}${fraction}${exponent}`
  if (!exponent && whole.length + fraction.length <= 15) return json
  const value = Math.abs(Number(json))
  if (!fraction && !exponent) return Number.isSafeInteger(value) ? json : undefined
  const digits = (whole + fraction).replace(/^0+|0+$/g, '')
  const isKept = digits === '' || value.toExponential(digits.length - 1).replace(/\.|e.*/g, '') === digits
  return isKept ? json : undefined
}
