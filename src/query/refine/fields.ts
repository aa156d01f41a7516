/** Which fields have values to filter and sort on. Numbers and dates need no setting: the words tell. */
import {
  DATE,
  FACET,
  fieldRange,
  KEYS_END,
  type KeyRange,
  NUMBER,
  pathOfKey,
  type ValueKind,
} from '../../codec/keys.js'
import { quote } from '../../schema/parse.js'
import type { Reader } from '../../store/reader.js'
import type { Census, Scan } from '../scan.js'
import type { FieldKinds } from '../whole.js'

const LISTED_FIELDS = 50

function firstKeyIn(reader: Reader, range: KeyRange): string | undefined {
  const { from, to } = reader.blocksIn(range)
  for (let index = from; index < to; index++) {
    const { vocabulary } = reader.block(index)
    const term = vocabulary.seek(range.low)
    if (term < vocabulary.size && vocabulary.isBelow(term, range.high)) return vocabulary.key(term)
  }
  return undefined
}

export function hasValues(scan: Census, kind: ValueKind, path: string): boolean {
  return (
    (kind === FACET && scan.layout.facets.includes(path)) ||
    firstKeyIn(scan.reader, fieldRange(kind, path)) !== undefined
  )
}

export const kindsHere = (scan: Census, path: string): FieldKinds => ({
  text: hasValues(scan, FACET, path),
  number: hasValues(scan, NUMBER, path),
  date: hasValues(scan, DATE, path),
})

/** Missing for an unknown field. An index without documents knows every field: it cannot tell a misspelt one. */
export function kindsOf(scan: Scan, path: string): FieldKinds | undefined {
  const kinds = scan.whole?.kindsOf(path) ?? kindsHere(scan, path)
  if (kinds.text || kinds.number || kinds.date) return kinds
  return (scan.whole?.sizes ?? scan.everything).count === 0 ? { text: true, number: true, date: true } : undefined
}

/** The first `most` fields that have values of a kind. */
export function fieldsWith(reader: Reader, kind: ValueKind, most: number): string[] {
  const paths: string[] = []
  const high = kind + KEYS_END
  for (let key = firstKeyIn(reader, { low: kind, high }); key !== undefined && paths.length < most; ) {
    paths.push(pathOfKey(key))
    key = firstKeyIn(reader, { low: fieldRange(kind, pathOfKey(key)).high, high })
  }
  return paths
}

export function unknownField(scan: Scan, path: string): string {
  const known = [
    ...new Set([
      ...scan.layout.facets,
      ...([FACET, NUMBER, DATE] as const).flatMap((kind) => fieldsWith(scan.reader, kind, LISTED_FIELDS)),
    ]),
  ]
  const list =
    known.length > 0
      ? `${known.slice(0, LISTED_FIELDS).join(', ')}${known.length > LISTED_FIELDS ? ', ...' : ''}`
      : 'none'
  return `${quote(path)} is not a facet and holds no numbers or dates; add it to "facets" in the settings. Known fields: ${list}`
}
