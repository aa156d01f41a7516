import { isUtf8 } from 'node:buffer'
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

function decoded(bytes: Buffer): string {
  const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8'
  if (encoding === 'utf-8' && !isUtf8(bytes)) throw new Error('it is in a legacy code page. Save it as UTF-8.')
  return new TextDecoder(encoding).decode(bytes)
}

function parsedJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch (error) {
    const reason = (error as Error).message
      .replace(/\s+/g, ' ')
      .replace(/ in JSON at position (\d+).*/, (_, at) => ` on line ${text.slice(0, Number(at)).split('\n').length}`)
    throw new Error(`it is not valid JSON: ${reason}.`)
  }
}

async function readSettings(path: string): Promise<Settings> {
  const [{ parse }, { settingsSchema }] = await Promise.all([
    import('../schema/parse.js'),
    import('../schema/settings.js'),
  ])
  try {
    return parse(settingsSchema, parsedJson(decoded(readFileSync(path))), 'setting')
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException
    const reason = code === 'ENOENT' ? 'there is no such file.' : message
    throw new HalfwordError('invalid_settings', `Cannot use the settings in ${path}: ${reason}`)
  }
}

function weighted(entry: string): [string, number] {
  const [, field, weight = '1'] = /^(.*?)(?:\^([^^]*))?$/s.exec(entry) as RegExpExecArray
  if (field !== '' && Number(weight) > 0) return [field, Number(weight)]
  throw new UsageError(`--search takes fields with optional weights above 0, like title^3,body; not "${entry}".`)
}

/** Flags win over the settings file. */
export async function settingsFrom({ settings, id, search, facet, boost }: LoadFlags): Promise<Settings> {
  const flagged = { id, search: search && Object.fromEntries(search.map(weighted)), facets: facet, boost }
  const given = Object.entries(flagged).filter(([, value]) => value !== undefined)
  return { ...(settings === undefined ? {} : await readSettings(settings)), ...Object.fromEntries(given) }
}
