import type { Settings } from './settings.js'

/** The searched field that takes all text no other searched field names. */
export const OTHER_TEXT = '*'

const DEFAULT_SEARCH: Record<string, number> = { title: 3, name: 3, [OTHER_TEXT]: 1 }

/** The settings that decide what postings there are. Changing one of them means reindexing. */
export interface Layout {
  id: string
  /** Sorted; a field's number is its place here. */
  fields: string[]
  facets: string[]
}

export const weightsOf = (settings: Settings): Record<string, number> => settings.search ?? DEFAULT_SEARCH

export function layoutOf(settings: Settings): Layout {
  return {
    id: settings.id ?? 'id',
    fields: Object.keys(weightsOf(settings)).sort(),
    facets: [...new Set(settings.facets)].sort(),
  }
}

/** The number of the searched field that names `path` or the nearest object above it, or -1. */
export function namedField({ fields }: Layout, path: string): number {
  for (let end = path.length; end > 0; end = path.lastIndexOf('.', end - 1)) {
    const field = fields.indexOf(path.slice(0, end))
    if (field !== -1 && fields[field] !== OTHER_TEXT) return field
  }
  return -1
}

/** The number of the searched field that a string at `path` belongs to, or -1. */
export function textField(layout: Layout, path: string): number {
  const named = namedField(layout, path)
  return named !== -1 || path === layout.id ? named : layout.fields.indexOf(OTHER_TEXT)
}

/** Positions left out between two values of one field, so that no phrase or NEAR spans them. */
export const VALUE_GAP = 100

/** The fields that settings mention, the id first. */
export function namedFields({ id, search, facets = [], boost }: Settings): string[] {
  const fields = [id, ...Object.keys(search ?? {}), ...facets, boost]
  return fields.filter((field): field is string => field !== undefined && field !== OTHER_TEXT)
}
