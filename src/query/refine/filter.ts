/** Filters are ranges of words: values of a field are words, and numbers sort as their bytes do. */
import { type Bits, setBit } from '../../codec/bits.js'
import {
  DATE,
  FACET,
  fieldPrefix,
  fieldRange,
  type Key,
  type KeyRange,
  NUMBER,
  numberKey,
  successor,
  toKey,
  type ValueKind,
  wordRange,
} from '../../codec/keys.js'
import { kernels } from '../../kernels/kernels.js'
import { intsAt } from '../../kernels/memory.js'
import { parseDate } from '../../schema/dates.js'
import { quote } from '../../schema/parse.js'
import { Hits } from '../hits.js'
import { remember, type Scan } from '../scan.js'
import { Selections } from '../selection.js'
import type { Cursor } from '../syntax/cursor.js'
import type { FieldKinds } from '../whole.js'
import { kindsOf, unknownField } from './fields.js'
import { type Bound, type Filter, FilterParser, type Literal, numberIn, type Test } from './filter-parser.js'

const DAY_MS = 86_400_000

function docsWithWords(scan: Scan, ranges: KeyRange[]): Bits {
  const { address, bits: visible } = scan.everything
  const selections = new Selections(
    scan,
    ranges.map(({ low, high }) => ({ low, high, whole: true, edits: 0 })).filter(({ low, high }) => low < high),
  )
  const marked = kernels.beginCounting(address)
  while (selections.next()) kernels.countSelectionInAll(address, 0)
  const bits = intsAt(marked, visible.length).slice()
  for (let at = 0; at < bits.length; at++) bits[at] &= visible[at]
  return bits
}

function docsWithIds({ reader: { revisions }, latest, everything }: Scan, ids: string[]): Bits {
  const bits = new Int32Array(everything.bits.length)
  const wanted = new Set(ids)
  const docs = latest
    ? ids.map((id) => revisions.find(id))
    : everything.docs.filter((doc) => wanted.has(revisions.ids.idOf(doc)))
  for (const doc of docs) if (doc !== -1) setBit(bits, doc)
  return bits
}

/** The words that a value stands for among those of one kind. A date without a time is that whole day. */
function wordsOf(kind: ValueKind, field: string, { text, number }: Literal): KeyRange | undefined {
  const prefix: Key = fieldPrefix(kind, field)
  if (kind === FACET) return wordRange(prefix + toKey(text))
  const value = kind === NUMBER ? (number ?? numberIn(text)) : parseDate(text)
  if (value === undefined) return undefined
  const low = numberKey(prefix, value)
  return { low, high: kind === DATE && text.length === 10 ? numberKey(prefix, value + DAY_MS) : successor(low) }
}

/** Text is compared with a facet's values as written, so a value once chosen gives exactly its count. */
function equalTo(field: string, kinds: FieldKinds, value: Literal): (KeyRange | undefined)[] {
  if (kinds.text)
    return [wordsOf(FACET, field, value), value.number === undefined ? undefined : wordsOf(NUMBER, field, value)]
  return [
    kinds.number ? wordsOf(NUMBER, field, value) : undefined,
    kinds.date ? wordsOf(DATE, field, value) : undefined,
  ]
}

/** The visible documents whose `field` has one of `values`. */
export function docsWithValues(scan: Scan, field: string, kinds: FieldKinds | undefined, values: Literal[]): Bits {
  if (!kinds || (field === scan.layout.id && !scan.layout.facets.includes(field))) {
    return docsWithIds(
      scan,
      values.map(({ text }) => text),
    )
  }
  return docsWithWords(
    scan,
    values.flatMap((value) => equalTo(field, kinds, value)).filter((range) => range !== undefined),
  )
}

class FilterEvaluator {
  private readonly scan: Scan
  private readonly cursor: Cursor

  constructor(scan: Scan, cursor: Cursor) {
    this.scan = scan
    this.cursor = cursor
  }

  evaluate(filter: Filter): Bits {
    if (filter.kind === 'not') {
      const visible = this.scan.everything.bits
      return this.evaluate(filter.filter).map((word, at) => ~word & visible[at])
    }
    if (filter.kind !== 'and' && filter.kind !== 'or') return this.test(filter)
    const bits = this.evaluate(filter.filters[0])
    for (const next of filter.filters.slice(1)) {
      const other = this.evaluate(next)
      for (let at = 0; at < bits.length; at++)
        bits[at] = filter.kind === 'and' ? bits[at] & other[at] : bits[at] | other[at]
    }
    return bits
  }

  private test(test: Test): Bits {
    const { scan } = this
    const { field } = test
    scan.watchdog.check()
    const kinds = kindsOf(scan, field)
    if (field === scan.layout.id && test.kind === 'in') return docsWithValues(scan, field, kinds, test.values)
    if (!kinds) return this.cursor.fail(unknownField(scan, field), test.at, 'unknown_field')
    if (test.kind === 'exists')
      return docsWithWords(
        scan,
        ([FACET, NUMBER, DATE] as const).map((kind) => fieldRange(kind, field)),
      )
    if (test.kind === 'range') return docsWithWords(scan, [this.between(field, kinds, test.from, test.to)])
    const misfit = test.values.find((value) => equalTo(field, kinds, value).every((range) => range === undefined))
    return misfit ? this.refuse(field, kinds, misfit) : docsWithValues(scan, field, kinds, test.values)
  }

  private between(field: string, kinds: FieldKinds, from?: Bound, to?: Bound): KeyRange {
    const values = [from, to].flatMap((bound) => (bound ? [bound.value] : []))
    const fits = (kind: ValueKind): boolean => values.every((value) => wordsOf(kind, field, value))
    const bareNumber = values.find((value) => value.number !== undefined)
    // A bare number is never compared as text, where 9 is above 10.
    const kind =
      kinds.number && fits(NUMBER)
        ? NUMBER
        : kinds.date && fits(DATE)
          ? DATE
          : kinds.text && !bareNumber
            ? FACET
            : undefined
    if (!kind)
      return this.refuse(
        field,
        kinds,
        values.find((value) => !wordsOf(kinds.number ? NUMBER : DATE, field, value)) ?? values[0],
      )
    const all = fieldRange(kind, field)
    const edge = (bound: Bound, side: keyof KeyRange): Key => (wordsOf(kind, field, bound.value) as KeyRange)[side]
    return {
      low: from ? edge(from, from.inclusive ? 'low' : 'high') : all.low,
      high: to ? edge(to, to.inclusive ? 'high' : 'low') : all.high,
    }
  }

  private refuse(field: string, kinds: FieldKinds, value: Literal): never {
    const holds = kinds.number
      ? 'numbers'
      : kinds.date
        ? 'dates like 2024-05-31'
        : 'text, which is compared with a quoted value'
    return this.cursor.fail(`${quote(value.text)} does not fit: ${quote(field)} holds ${holds}`, value.at)
  }
}

/** The visible documents that pass a filter. Kept, since a filter outlasts many keystrokes. */
export function filtered(scan: Scan, text: string): Hits {
  return remember(scan, `${scan.everything.id}:${text}`, () => {
    const parser = new FilterParser(text)
    const bits = new FilterEvaluator(scan, parser.cursor).evaluate(parser.parse())
    return scan.scope.hold(Hits.of(bits, scan.everything.cells))
  })
}
