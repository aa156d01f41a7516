import { isTooDeep, isTooLarge, TOO_DEEP, TOO_LARGE } from '../limits.js'
import type { RecordSink } from '../source.js'
import { kindOf, messageOf } from '../wording.js'
import { isObject } from './json-text.js'

const LINE_BREAK_AND_INDENT = /[\r\n][ \t\r\n]*/g

/** Hands the JSON text of one record to the sink, as a document or as a problem. */
export function emitJson(text: string, mayHoldLineBreaks: boolean, offset: number, sink: RecordSink): void {
  const document = parseDocument(text)
  if (typeof document === 'string') sink.onInvalid(document, offset)
  // Valid JSON has raw line breaks only between tokens, so dropping them changes no value.
  else sink.onRecord(document, mayHoldLineBreaks ? text.replace(LINE_BREAK_AND_INDENT, '') : text, offset)
}

/** The document, or why there is none. */
function parseDocument(text: string): Record<string, unknown> | string {
  if (isTooLarge(text)) return TOO_LARGE
  if (isTooDeep(text)) return TOO_DEEP
  try {
    const value: unknown = JSON.parse(text)
    return isObject(value) ? value : `a document must be a JSON object, not ${kindOf(value)}`
  } catch (error) {
    return `invalid JSON (${messageOf(error)})`
  }
}
