import { withRoom } from '../codec/arrays.js'
import { DATE, FACET, fieldPrefix, NUMBER, NUMBER_BYTES, type ValueKind, writeNumber } from '../codec/keys.js'
import { encodeLength } from '../codec/lengths.js'
import { parseDate } from '../schema/dates.js'
import { type Layout, namedField, textField, VALUE_GAP } from '../schema/layout.js'
import { hashBytes, Tokens } from '../text/index.js'
import { RECORD, SCRATCH, type TermTable } from './term-table.js'

/** What becomes of the values at one path. Worked out once, when the path is first met. */
class Route {
  readonly path: string
  readonly textField: number
  readonly numberField: number
  readonly isFacet: boolean
  readonly children = new Map<string, Route>()
  private readonly prefixes: Partial<Record<ValueKind, Uint8Array>> = {}

  constructor(layout: Layout, path: string) {
    this.path = path
    this.textField = textField(layout, path)
    this.numberField = namedField(layout, path)
    this.isFacet = layout.facets.includes(path)
  }

  prefix(kind: ValueKind): Uint8Array {
    this.prefixes[kind] ??= Buffer.from(fieldPrefix(kind, this.path), 'latin1')
    return this.prefixes[kind]
  }
}

/** Documents that use keys as data would otherwise fill memory with routes. */
const MAX_ROUTES = 10_000
export const LAST = -1

/** Turns one document at a time into postings, one for each of its terms, held in reused arrays. */
export class Analyser {
  readonly table: TermTable
  count = 0
  terms: Int32Array = new Int32Array(256)
  repeats: Int32Array = new Int32Array(256)
  /** A posting's occurrences are a linked list: its entry here, then `following`, until LAST. */
  firstOccurrences: Int32Array = new Int32Array(256)
  following: Int32Array = new Int32Array(256)
  positions: Int32Array = new Int32Array(256)
  /** The coded length of each searched field. */
  readonly lengths: Uint8Array
  private lastOccurrences: Int32Array = new Int32Array(256)
  private occurrences = 0
  private readonly words: Int32Array
  private readonly nextPositions: Int32Array
  private readonly layout: Layout
  private readonly tokens = new Tokens()
  private readonly root: Route
  private routes = 0
  private key: Uint8Array = new Uint8Array(256)

  constructor(layout: Layout, table: TermTable) {
    this.layout = layout
    this.table = table
    this.root = new Route(layout, '')
    this.lengths = new Uint8Array(layout.fields.length)
    this.words = new Int32Array(layout.fields.length)
    this.nextPositions = new Int32Array(layout.fields.length)
  }

  analyse(document: object): void {
    const { lengths, words, nextPositions } = this
    this.count = 0
    this.occurrences = 0
    this.visit(document, this.root)
    for (let field = 0; field < lengths.length; field++) {
      lengths[field] = encodeLength(words[field])
      words[field] = 0
      nextPositions[field] = 0
    }
  }

  private visit(value: unknown, route: Route): void {
    if (typeof value === 'string') {
      if (route.textField !== -1) this.addText(value, route.textField)
      if (route.isFacet && value !== '') this.addFacet(value, route)
      const time = parseDate(value)
      if (time !== undefined) this.addNumber(time, route.prefix(DATE))
    } else if (typeof value === 'number') {
      if (route.numberField !== -1) this.addText(String(value), route.numberField)
      if (route.isFacet) this.addFacet(String(value), route)
      this.addNumber(value, route.prefix(NUMBER))
    } else if (typeof value === 'boolean') {
      // Kept whether or not the field is a facet: two values cost next to nothing, and can be filtered on.
      this.addFacet(String(value), route)
    } else if (Array.isArray(value)) {
      for (const item of value) this.visit(item, route)
    } else if (value !== null) {
      const object = value as Record<string, unknown>
      for (const name in object) this.visit(object[name], route.children.get(name) ?? this.addRoute(route, name))
    }
  }

  private addRoute(parent: Route, name: string): Route {
    if (++this.routes % MAX_ROUTES === 0) this.root.children.clear()
    const route = new Route(this.layout, parent === this.root ? name : `${parent.path}.${name}`)
    parent.children.set(name, route)
    return route
  }

  private addText(text: string, field: number): void {
    const { tokens, table } = this
    tokens.tokenise(text)
    const { count, bytes, starts, ends, hashes, positions } = tokens
    if (count === 0) return
    this.makeRoom(count)
    const base = this.nextPositions[field]
    for (let at = 0; at < count; at++) {
      this.addOccurrence(table.intern(bytes, starts[at], ends[at], hashes[at], field), base + positions[at], true)
    }
    this.words[field] += tokens.length
    this.nextPositions[field] = Math.min(base + tokens.length + VALUE_GAP, 2 ** 29)
  }

  private addFacet(value: string, route: Route): void {
    const prefix = route.prefix(FACET)
    this.key = withRoom(this.key, prefix.length + value.length * 3)
    this.key.set(prefix)
    this.addKey(prefix.length + encoder.encodeInto(value, this.key.subarray(prefix.length)).written)
  }

  private addNumber(value: number, prefix: Uint8Array): void {
    this.key = withRoom(this.key, prefix.length + NUMBER_BYTES)
    this.key.set(prefix)
    writeNumber(value, this.key, prefix.length)
    this.addKey(prefix.length + NUMBER_BYTES)
  }

  private addKey(length: number): void {
    this.makeRoom(1)
    this.addOccurrence(this.table.intern(this.key, 0, length, hashBytes(this.key, 0, length), 0), 0, false)
  }

  private addOccurrence(term: number, position: number, countsRepeats: boolean): void {
    const { records } = this.table
    const occurrence = this.occurrences++
    this.positions[occurrence] = position
    this.following[occurrence] = LAST
    // A sparse set: a scratch value left by another document does not lead back to this term.
    let posting = records[term * RECORD + SCRATCH]
    if (posting < this.count && this.terms[posting] === term) {
      if (!countsRepeats || position < this.positions[this.lastOccurrences[posting]]) return
      this.following[this.lastOccurrences[posting]] = occurrence
      this.repeats[posting]++
    } else {
      posting = this.count++
      records[term * RECORD + SCRATCH] = posting
      this.terms[posting] = term
      this.repeats[posting] = 0
      this.firstOccurrences[posting] = occurrence
    }
    this.lastOccurrences[posting] = occurrence
  }

  private makeRoom(extra: number): void {
    const room = this.occurrences + extra
    if (room <= this.positions.length) return
    this.terms = withRoom(this.terms, room)
    this.repeats = withRoom(this.repeats, room)
    this.firstOccurrences = withRoom(this.firstOccurrences, room)
    this.lastOccurrences = withRoom(this.lastOccurrences, room)
    this.following = withRoom(this.following, room)
    this.positions = withRoom(this.positions, room)
  }
}

const encoder = new TextEncoder()
