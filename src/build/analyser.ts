import { DATE, FACET, fieldPrefix, NUMBER, NUMBER_BYTES, type ValueKind, writeNumber } from '../codec/keys.js'
import { encodeLength } from '../codec/lengths.js'
import { type Address, kernels } from '../kernels/kernels.js'
import { Allocation, bytesAt, intsAt } from '../kernels/memory.js'
import { parseDate } from '../schema/dates.js'
import { type Layout, namedField, textField, VALUE_GAP } from '../schema/layout.js'
import { Tokens } from '../text/index.js'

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
const encoder = new TextEncoder()

/** Words on their way to the kernels: their bytes, and for each its start, its end and its position. */
class Staging {
  bytes = bytesAt(0, 0)
  words = intsAt(0, 0)
  private readonly byteSpace = new Allocation()
  private readonly wordSpace = new Allocation()

  roomForBytes(count: number): Uint8Array {
    if (count > this.bytes.length) this.bytes = bytesAt(this.byteSpace.room(count), this.byteSpace.capacity)
    return this.bytes
  }

  roomForWords(count: number): Int32Array {
    if (3 * count > this.words.length)
      this.words = intsAt(this.wordSpace.room(12 * count), this.wordSpace.capacity >>> 2)
    return this.words
  }

  addTo(table: Address, count: number, field: number): void {
    kernels.addWords(table, this.byteSpace.address, this.wordSpace.address, count, field)
  }
}

/** Shared, so that they grow once: growing again would throw away the compiled code. */
const staging = new Staging()
const tokens = new Tokens()

/** Walks a document and hands its words and values to the kernels, where it becomes the current document. */
export class Analyser {
  /** The coded length of each searched field. */
  readonly lengths: Uint8Array
  private readonly table: Address
  private readonly words: Int32Array
  private readonly nextPositions: Int32Array
  private readonly layout: Layout
  private readonly root: Route
  private routes = 0

  constructor(layout: Layout, table: Address) {
    this.layout = layout
    this.table = table
    this.root = new Route(layout, '')
    this.lengths = new Uint8Array(layout.fields.length)
    this.words = new Int32Array(layout.fields.length)
    this.nextPositions = new Int32Array(layout.fields.length)
  }

  analyse(document: object): void {
    const { lengths, words, nextPositions } = this
    kernels.beginDocument()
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
    tokens.tokenise(text)
    const { count, bytes, starts, ends, positions } = tokens
    if (count === 0) return
    const words = staging.roomForWords(count)
    const base = this.nextPositions[field]
    let length = 0
    for (let at = 0; at < count; at++) {
      words[3 * at] = starts[at]
      words[3 * at + 1] = ends[at]
      words[3 * at + 2] = base + positions[at]
      length = Math.max(length, ends[at])
    }
    staging.roomForBytes(length).set(bytes.subarray(0, length))
    staging.addTo(this.table, count, field)
    this.words[field] += tokens.length
    this.nextPositions[field] = Math.min(base + tokens.length + VALUE_GAP, 2 ** 29)
  }

  private addFacet(value: string, route: Route): void {
    const prefix = route.prefix(FACET)
    const key = staging.roomForBytes(prefix.length + value.length * 3)
    key.set(prefix)
    this.addKey(prefix.length + encoder.encodeInto(value, key.subarray(prefix.length)).written)
  }

  private addNumber(value: number, prefix: Uint8Array): void {
    const key = staging.roomForBytes(prefix.length + NUMBER_BYTES)
    key.set(prefix)
    writeNumber(value, key, prefix.length)
    this.addKey(prefix.length + NUMBER_BYTES)
  }

  private addKey(length: number): void {
    const words = staging.roomForWords(1)
    words[0] = 0
    words[1] = length
    words[2] = 0
    staging.addTo(this.table, 1, 0)
  }
}
