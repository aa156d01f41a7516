import { type Layout, namedField, textField } from '../../schema/layout.js'
import type { Document } from '../../schema/results.js'

export interface SearchedValue {
  /** As in `tags.0` or `authors.1.name`. */
  name: string
  field: number
  text: string
}

/** The values of a document that were indexed as text, in the document's order. */
export function searchedValues(document: Document, layout: Layout): SearchedValue[] {
  const found: SearchedValue[] = []
  const visit = (value: unknown, path: string, name: string): void => {
    if (Array.isArray(value)) {
      for (const [at, item] of value.entries()) visit(item, path, `${name}.${at}`)
    } else if (typeof value === 'object' && value !== null) {
      for (const key of Object.keys(value)) visit((value as Document)[key], `${path}.${key}`, `${name}.${key}`)
    } else if (typeof value === 'string' || typeof value === 'number') {
      const field = typeof value === 'string' ? textField(layout, path) : namedField(layout, path)
      if (field !== -1) found.push({ name, field, text: String(value) })
    }
  }
  for (const key of Object.keys(document)) visit(document[key], key, key)
  return found
}
