import { mayRound, parseExactly, stringifyParsed } from '../../schema/exact-json.js'
import type { Document } from '../../schema/results.js'

/** The JSON of documents with numbers that a JavaScript number would round. */
const exactJson = new WeakMap<object, string>()

/** The parts of `value` on the way to `paths`. `a.b` is a nested field or a name with a dot. */
function pick(value: unknown, paths: string[]): unknown {
  if (typeof value !== 'object' || value === null) return undefined
  if (Array.isArray(value)) {
    const items = value.map((item) => pick(item, paths))
    return items.some((item) => item !== undefined) ? items.map((item) => item ?? {}) : undefined
  }
  const entries = Object.entries(value).flatMap(([name, item]): [string, unknown][] => {
    if (paths.some((path) => name === path || name.startsWith(`${path}.`))) return [[name, item]]
    const below = paths.filter((path) => path.startsWith(`${name}.`)).map((path) => path.slice(name.length + 1))
    const picked = below.length > 0 ? pick(item, below) : undefined
    return picked === undefined ? [] : [[name, picked]]
  })
  return entries.length > 0 ? Object.fromEntries(entries) : undefined
}

/** A stored document with only `fields`, or whole. `parsed` must be that of `json`. */
export function project(json: string, parsed: Document, fields?: string[]): Document {
  const whole = !fields || fields.includes('*')
  const document = whole ? parsed : ((pick(parsed, fields) ?? {}) as Document)
  if (mayRound(json)) exactJson.set(document, whole ? json : stringifyParsed(pick(parseExactly(json), fields) ?? {}))
  return document
}

/** Stands in for an answer that is JSON already, and is only to be given to `stringifyExactly`. */
export function unparsed(json: string): object {
  const standIn = {}
  exactJson.set(standIn, json)
  return standIn
}

/** JSON.stringify, except that documents from `project` keep the digits they were written with. */
export function stringifyExactly(result: object): string {
  const own = exactJson.get(result)
  if (own) return own
  const { hits, ...rest } = result as { hits?: { document: object }[] }
  if (!hits?.some(({ document }) => exactJson.has(document))) return JSON.stringify(result)
  const listed = hits.map(
    ({ document, ...hit }) => `${JSON.stringify(hit).slice(0, -1)},"document":${stringifyExactly(document)}}`,
  )
  return `${JSON.stringify(rest).slice(0, -1)},"hits":[${listed.join(',')}]}`
}
