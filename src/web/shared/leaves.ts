import type { Hit } from '../../client/index.js'
import type { Marked } from './marked.js'

/** One plain value of a hit's document. */
export interface Leaf extends Marked {
  /** As settings name it: `authors.name`. */
  field: string
  /** As highlights name it: `authors.1.name`. */
  name: string
  isNumber: boolean
}

/** In the document's order, without nulls and blank strings. */
export function leavesOf({ document, highlights = {} }: Hit): Leaf[] {
  const leaves: Leaf[] = []
  const spansOf = new Map(Object.entries(highlights))
  const visit = (value: unknown, field: string, name: string): void => {
    if (Array.isArray(value)) {
      for (const [at, item] of value.entries()) visit(item, field, `${name}.${at}`)
    } else if (typeof value === 'object') {
      for (const [key, item] of Object.entries(value ?? {})) visit(item, `${field}.${key}`, `${name}.${key}`)
    } else if (/\S/.test(String(value))) {
      const isNumber = typeof value === 'number'
      leaves.push({ field, name, isNumber, text: String(value), spans: spansOf.get(name) ?? [] })
    }
  }
  for (const [key, value] of Object.entries(document)) visit(value, key, key)
  return leaves
}
