import { HalfwordError } from '../errors.js'
import { isTooLarge, MAX_DOCUMENT_BYTES, MAX_NESTING, TOO_DEEP, TOO_LARGE } from './limits.js'
import { kindOf, quoted } from './wording.js'

/**
 * A caller's document as one line of JSON. It follows JSON.stringify, except that a BigInt keeps its digits,
 * and that what JSON.stringify would empty without a word (a Map, a Set, a promise) is refused.
 *
 * @example checkedJson({ id: 12345678901234567890n }) // '{"id":12345678901234567890}'
 */
export function checkedJson(document: unknown): string {
  const json = new JsonWriter().write(document, '')
  if (json?.[0] !== '{') {
    const kind = kindOf(json === undefined ? document : JSON.parse(json))
    throw new HalfwordError('invalid_input', `a document must be an object, not ${kind}`)
  }
  if (isTooLarge(json)) throw new HalfwordError('too_large', TOO_LARGE)
  return json
}

class JsonWriter {
  private readonly ancestors: object[] = []
  /** A lower bound on the output so far, which stops a huge document before its text exists. */
  private length = 0

  write(given: unknown, key: string): string | undefined {
    const value = hasToJson(given) ? given.toJSON(key) : given
    this.length += typeof value === 'string' ? value.length + 1 : 1
    if (this.length > MAX_DOCUMENT_BYTES) throw new HalfwordError('too_large', TOO_LARGE)
    if (typeof value === 'bigint') return String(value)
    if (typeof value !== 'object' || value === null || isBoxed(value)) return JSON.stringify(value)
    this.enter(value, key)
    const json = Array.isArray(value) ? this.writeArray(value, key) : this.writeObject(value)
    this.ancestors.pop()
    return json
  }

  private enter(value: object, key: string): void {
    const place = key === '' ? 'the document' : `the field ${quoted(key)}`
    if (this.ancestors.includes(value)) {
      throw new HalfwordError('invalid_input', `${place} refers to an object that contains it; JSON has no cycles`)
    }
    if (value instanceof Map || value instanceof Set || value instanceof Promise) {
      const kind = value.constructor.name
      throw new HalfwordError('invalid_input', `${place} is a ${kind}; pass a plain object or array instead`)
    }
    if (this.ancestors.push(value) > MAX_NESTING) throw new HalfwordError('too_large', TOO_DEEP)
  }

  private writeArray(items: unknown[], key: string): string {
    return `[${Array.from(items, (item) => this.write(item, key) ?? 'null').join(',')}]`
  }

  private writeObject(object: object): string {
    const members: string[] = []
    for (const [key, value] of Object.entries(object)) {
      const json = this.write(value, key)
      if (json === undefined) continue
      this.length += key.length
      members.push(`${JSON.stringify(key)}:${json}`)
    }
    return `{${members.join(',')}}`
  }
}

function hasToJson(value: unknown): value is { toJSON(key: string): unknown } {
  return typeof value === 'object' && value !== null && 'toJSON' in value && typeof value.toJSON === 'function'
}

function isBoxed(value: object): boolean {
  return value instanceof String || value instanceof Number || value instanceof Boolean
}
