import { HalfwordError } from '../errors.js'
import { endOfString } from './json/json-text.js'

/** The size of one document's JSON text, in UTF-8. */
export const MAX_DOCUMENT_BYTES = 32 * 1024 * 1024
/** Levels of objects and arrays, the document itself being the first. */
export const MAX_NESTING = 64
export const MAX_ID_BYTES = 512

export const TOO_LARGE = `the document is larger than the limit of ${MAX_DOCUMENT_BYTES / 1024 / 1024} MB`
export const TOO_DEEP = `the document is nested deeper than the limit of ${MAX_NESTING} levels`

/** The code of the error for an invalid record. */
export const codeOf = (problem: string): 'too_large' | 'invalid_input' =>
  problem === TOO_LARGE || problem === TOO_DEEP ? 'too_large' : 'invalid_input'

export function isTooLarge(json: string): boolean {
  // A UTF-16 unit takes at most three bytes, so nearly no text needs measuring.
  return json.length * 3 > MAX_DOCUMENT_BYTES && Buffer.byteLength(json) > MAX_DOCUMENT_BYTES
}

/** Works on the text, so that a million levels are refused before anything is built from them. */
export function isTooDeep(json: string): boolean {
  if (countOpeners(json, '{') + countOpeners(json, '[') <= MAX_NESTING) return false
  let depth = 0
  for (let at = 0; at < json.length; at++) {
    const character = json[at]
    if (character === '"') at = endOfString(json, at) - 1
    else if (character === '}' || character === ']') depth--
    else if ((character === '{' || character === '[') && ++depth > MAX_NESTING) return true
  }
  return false
}

function countOpeners(json: string, opener: string): number {
  let count = 0
  for (let at = json.indexOf(opener); at >= 0 && count <= MAX_NESTING; at = json.indexOf(opener, at + 1)) count++
  return count
}

export function checkInputSize(name: string, size: number, maxBytes = Number.POSITIVE_INFINITY): void {
  if (size <= maxBytes) return
  throw new HalfwordError('too_large', `${name} holds more than the limit of ${maxBytes} bytes; send it in parts`)
}
