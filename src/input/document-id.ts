import { HalfwordError } from '../errors.js'
import { endOfString, endOfValue, isObject } from './json/json-text.js'
import { MAX_ID_BYTES } from './limits.js'
import { kindOf, quoted } from './wording.js'

const LONE_SURROGATE = /\p{Surrogate}/u

/**
 * The id of a document, or undefined if it has none. `json` must be the text `document` was parsed from.
 *
 * @example documentId({ id: 1 }, '{"id":1.0}', 'id') // '1.0'
 */
export function documentId(document: Record<string, unknown>, json: string, idField: string): string | undefined {
  const keys = keysTo(document, idField)
  if (keys === undefined) return undefined
  let value: unknown = document
  for (const key of keys) value = (value as Record<string, unknown>)[key]
  if (value === undefined || value === null || value === '') return undefined
  const id = typeof value === 'number' ? (digitsAsWritten(json, 0, keys, value) ?? String(value)) : value
  if (typeof id !== 'string') throw badId(idField, `must be a string or a number, not ${kindOf(id)}`)
  if (id.length * 3 > MAX_ID_BYTES && Buffer.byteLength(id) > MAX_ID_BYTES) {
    throw badId(idField, `is longer than the limit of ${MAX_ID_BYTES} bytes: ${quoted(id)}`)
  }
  if (LONE_SURROGATE.test(id)) throw badId(idField, `holds half a surrogate pair: ${quoted(id)}`)
  return id
}

/** The own keys that lead to `path`. A literal key with dots in it wins over nested objects. */
function keysTo(object: Record<string, unknown>, path: string): string[] | undefined {
  if (Object.hasOwn(object, path)) return [path]
  for (let dot = path.indexOf('.'); dot >= 0; dot = path.indexOf('.', dot + 1)) {
    const key = path.slice(0, dot)
    const child = Object.hasOwn(object, key) ? object[key] : undefined
    const rest = isObject(child) ? keysTo(child, path.slice(dot + 1)) : undefined
    if (rest) return [key, ...rest]
  }
  return undefined
}

/** Walks the object at `start` only as far as the id. Comparing values passes over a key that a later one overrides. */
function digitsAsWritten(json: string, start: number, keys: string[], value: number): string | undefined {
  for (let at = start; json[at] !== '}'; ) {
    const keyStart = json.indexOf('"', at)
    if (keyStart < 0) break
    const keyEnd = endOfString(json, keyStart)
    const valueStart = json.indexOf(':', keyEnd) + 1
    if (valueStart === 0) break
    at = endOfValue(json, valueStart)
    const written = json.slice(keyStart + 1, keyEnd - 1)
    if ((written.includes('\\') ? JSON.parse(`"${written}"`) : written) !== keys[0]) continue
    const text = json.slice(valueStart, at).trim()
    if (keys.length === 1 && Number(text) === value) return text
    const nested = keys.length > 1 && text[0] === '{' ? digitsAsWritten(text, 0, keys.slice(1), value) : undefined
    if (nested !== undefined) return nested
  }
  return undefined
}

function badId(idField: string, problem: string): HalfwordError {
  return new HalfwordError('invalid_input', `the id field ${quoted(idField)} ${problem}`)
}
