/** Lists of attributes, as in `attributesToRetrieve`: `a.b` is nested, `*` is all, and `-a` takes one away. */
import type { Document } from '../../schema/results.js'

/** Whether `pattern` names the value at `path`, or an object above it. */
export function covers(pattern: string, path: string): boolean {
  const name = pattern.endsWith('.*') ? pattern.slice(0, -2) : pattern
  return name === '*' || (path.startsWith(name) && (path.length === name.length || path[name.length] === '.'))
}

export function selector(patterns: string[]): (path: string) => boolean {
  const included = patterns.filter((pattern) => !pattern.startsWith('-'))
  const excluded = patterns.filter((pattern) => pattern.startsWith('-')).map((pattern) => pattern.slice(1))
  return (path) => included.some((name) => covers(name, path)) && !excluded.some((name) => covers(name, path))
}

/** A value that holds no others, which an empty array or object is too. */
export interface Leaf {
  value: unknown
  /** As in `authors.name`. */
  path: string
  /** As in `authors.1.name`, which is how the engine names highlights. */
  place: string
}

export interface Reshaping {
  /** What takes the place of a leaf. Undefined leaves it out. */
  leaf(leaf: Leaf): unknown
  /** The items of an array, of which one at least is defined. */
  items(items: unknown[]): unknown[]
}

/** Items keep their positions, so that they line up with the document's. */
export const keepPositions = (items: unknown[]): unknown[] => items.map((item) => (item === undefined ? {} : item))

/** A copy of a document's structure with other leaves. Branches that are left with none are dropped. */
export function reshape(document: Document, { leaf, items }: Reshaping): Document | undefined {
  const visitFields = (object: object, path: string, place: string): Document | undefined => {
    const entries = Object.entries(object)
      .map(([key, value]) => [key, visit(value, path + key, place + key)])
      .filter(([, value]) => value !== undefined)
    return entries.length > 0 ? Object.fromEntries(entries) : undefined
  }
  const visit = (value: unknown, path: string, place: string): unknown => {
    if (typeof value !== 'object' || value === null || Object.keys(value).length === 0)
      return leaf({ value, path, place })
    if (!Array.isArray(value)) return visitFields(value, `${path}.`, `${place}.`)
    const visited = value.map((item, at) => visit(item, path, `${place}.${at}`))
    return visited.some((item) => item !== undefined) ? items(visited) : undefined
  }
  return visitFields(document, '', '')
}
