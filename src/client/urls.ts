import { RequestError } from './request-error.js'

/** Longer URLs are refused by some proxies. */
const LONGEST_QUERY_STRING = 2000

/** A URL drops "." and "..", however they are escaped, and the request would reach another route. */
export function segment(name: string): string {
  if (!/^\.{0,2}$/.test(name)) return encodeURIComponent(name)
  throw new RequestError('invalid_parameter', `${JSON.stringify(name)} cannot be named in a URL.`)
}

const asText = (value: unknown): string =>
  typeof value === 'object' && !Array.isArray(value) ? JSON.stringify(value) : String(value)

/** With its question mark, or empty. Lists are comma-separated, objects JSON. */
export function queryString(parameters: object): string {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined)
  const text = new URLSearchParams(given.map(([name, value]): [string, string] => [name, asText(value)])).toString()
  return text && `?${text}`
}

/** The server splits lists at commas and trims their items. */
export const listsSurviveUrl = (parameters: object): boolean =>
  Object.values(parameters).every((value) => !Array.isArray(value) || !value.some((item) => /,|^\s|\s$/.test(item)))

export const fitsUrl = (parameters: object): boolean =>
  listsSurviveUrl(parameters) && queryString(parameters).length <= LONGEST_QUERY_STRING
