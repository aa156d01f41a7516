import { readFileSync } from 'node:fs'
import { basename, resolve } from 'node:path'
import { HalfwordError } from '../errors.js'
import type { InputOptions } from '../input/options.js'
import type { Settings } from '../schema/settings.js'
import { type CommonFlags, UsageError } from './common.js'

export interface LoadFlags extends CommonFlags, Omit<InputOptions, 'fields'> {
  id?: string
  search?: string[]
  facet?: string[]
  boost?: string
  settings?: string
  replace?: boolean
  skipInvalid?: boolean
  memory?: number
  workers?: number
  url?: string
  adminKey?: string
}

/** `data/Catálogo 2024.csv.gz` gives `Catalogo-2024`. */
export function nameFromFile(path: string): string {
  const stem =
    path === '-'
      ? 'stdin'
      : basename(resolve(path))
          .replace(/\.gz$/i, '')
          .replace(/(.)\.\w{1,8}$/, '$1')
  const plain = stem
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^\w.-]+/g, '-')
  return plain.slice(0, 100).replace(/^[_.-]+|[.-]+$/g, '') || 'documents'
}

function readSettings(path: string): object {
  try {
    const bytes = readFileSync(path)
    const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8'
    const settings = JSON.parse(new TextDecoder(encoding, { fatal: true }).decode(bytes))
    if (typeof settings !== 'object' || settings === null || Array.isArray(settings))
      throw new Error('it must hold a JSON object')
    return settings
  } catch (error) {
    throw new HalfwordError('invalid_settings', `Cannot read the settings in ${path}: ${(error as Error).message}`)
  }
}

function weighted(entry: string): [string, number] {
  const [, field, weight = '1'] = /^(.*?)(?:\^([^^]*))?$/s.exec(entry) as RegExpExecArray
  if (field !== '' && Number(weight) > 0) return [field, Number(weight)]
  throw new UsageError(`--search takes fields with optional weights above 0, like title^3,body; not "${entry}".`)
}

/** Flags win over the settings file. */
export function settingsFrom({ settings, id, search, facet, boost }: LoadFlags): Settings {
  const flagged = { id, search: search && Object.fromEntries(search.map(weighted)), facets: facet, boost }
  const given = Object.entries(flagged).filter(([, value]) => value !== undefined)
  return { ...(settings === undefined ? {} : readSettings(settings)), ...Object.fromEntries(given) }
}

export function inputOptionsFrom({
  format,
  encoding,
  delimiter,
  quote,
  decimal,
  headerLine,
  columns,
  sheet,
  root,
}: LoadFlags): InputOptions {
  return { format, encoding, delimiter, quote, decimal, headerLine, columns, sheet, root }
}
