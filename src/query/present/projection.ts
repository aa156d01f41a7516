import { mayRound, parseExactly, stringifyParsed } from '../../schema/exact-json.js'
import type { Document, Hit } from '../../schema/results.js'

/**
 * Objects carry their stored text, which is written as it is: that saves work, and keeps numbers that JavaScript would
 * round. The properties are hidden. A WeakMap would keep each text alive through the collections of young objects.
 */
const OWN_JSON = Symbol('json')
const STORED = Symbol('stored')

interface Carrier {
  [OWN_JSON]?: string
  hits?: Hit[] & { [STORED]?: { jsons: string[]; fields: string[] | undefined } }
}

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

export const isWhole = (fields: string[] | undefined): boolean => fields?.includes('*') ?? true

/** Missing if the whole document is wanted. */
const pathsOf = (fields: string[] | undefined): string[] | undefined => (isWhole(fields) ? undefined : fields)

/** A document with only `fields`, or whole. */
export function project(parsed: Document, fields?: string[]): Document {
  const paths = pathsOf(fields)
  return paths ? ((pick(parsed, paths) ?? {}) as Document) : parsed
}

/** The JSON of that `projected` document, given the whole one's. */
export function projectJson(json: string, projected: Document, fields?: string[]): string {
  const paths = pathsOf(fields)
  if (!paths) return json
  return mayRound(json) ? stringifyParsed(pick(parseExactly(json), paths) ?? {}) : JSON.stringify(projected)
}

/** Parses JSON so that `stringifyExactly` can give it back. */
export function parseKeepingDigits(json: string): Document {
  const parsed = JSON.parse(json)
  return mayRound(json) ? Object.defineProperty(parsed, OWN_JSON, { value: json }) : parsed
}

/** Stands in for an answer that is JSON already, and is only to be given to `stringifyExactly`. */
export const unparsed = (json: string): Carrier => ({ [OWN_JSON]: json })

/** Notes the stored text that the documents of `hits` were projected from. */
export function keepJsons(hits: Hit[], jsons: string[], fields?: string[]): void {
  Object.defineProperty(hits, STORED, { value: { jsons, fields } })
}

/** The text that a result was parsed from or stands in for, if it has kept it. */
export const ownJson = (result: object): string | undefined => (result as Carrier)[OWN_JSON]

/** The JSON of each hit's document, if the result has hits whose text was kept. */
export function documentJsons(result: object): string[] | undefined {
  const { hits } = result as Carrier
  const stored = hits?.[STORED]
  if (!hits || !stored) return undefined
  const { jsons, fields } = stored
  return isWhole(fields) ? jsons : jsons.map((json, at) => projectJson(json, hits[at].document, fields))
}
