import { partitionPoint, sum, withRoom } from '../codec/arrays.js'
import { type Bits, clearBit, hasBit, setBit, wordsFor } from '../codec/bits.js'
import { LENGTHS } from '../codec/lengths.js'
import type { Events, Rows } from '../codec/segment.js'
import { withGeneratedIds } from './generated-ids.js'
import { IdTable } from './id-table.js'
import type { Store } from './store.js'

const ALIVE = Number.POSITIVE_INFINITY
/** A death before every version. */
const PURGED = 0

/** The total length of each searched field over some documents, and how many of them have it. */
export class FieldTotals {
  readonly words: Float64Array
  readonly docs: Float64Array

  constructor(fields: number) {
    this.words = new Float64Array(fields)
    this.docs = new Float64Array(fields)
  }

  clone(): FieldTotals {
    const copy = new FieldTotals(this.words.length)
    copy.words.set(this.words)
    copy.docs.set(this.docs)
    return copy
  }

  add(lengths: Uint8Array, doc: number, sign: number): void {
    const fields = this.words.length
    for (let field = 0; field < fields; field++) {
      const code = lengths[doc * fields + field]
      this.words[field] += sign * LENGTHS[code]
      if (code > 0) this.docs[field] += sign
    }
  }
}

/**
 * Every revision of every document, by number. Numbers only grow. Each has the version of its birth
 * and of its death; an overwrite is a death and a birth.
 */
export class Revisions {
  readonly fieldCount: number
  version = 0
  liveCount = 0
  ids = new IdTable()
  lengths: Uint8Array = new Uint8Array(0)
  /** Only on a shard: see `Rows`. */
  places: Int32Array | undefined
  live: Bits = new Int32Array(1)
  deaths: Float64Array = new Float64Array(0)
  /** Dead documents in the order they died. Only ever appended to. */
  deathLog: number[] = []
  totals: FieldTotals
  /** Births ascend with document numbers, so only the first document of each version is kept. */
  private births: Events = []

  constructor(fieldCount: number) {
    this.fieldCount = fieldCount
    this.totals = new FieldTotals(fieldCount)
  }

  static read(store: Store, fieldCount: number): Revisions {
    const { segments, docs, version } = store.manifest
    const revisions = new Revisions(fieldCount)
    const deaths: Events = []
    revisions.makeRoom(docs)
    for (const segment of segments) {
      const { rows, births } = store.readTable(segment)
      revisions.skipTo(segment.first)
      revisions.restore(rows, births)
      for (const [doc, died] of store.readDeaths(segment)) deaths.push([segment.first + doc, died])
    }
    revisions.skipTo(docs)
    revisions.restoreDeaths(deaths)
    revisions.version = version
    return revisions
  }

  get count(): number {
    return this.ids.count
  }

  /** The live document with this id, or -1. */
  find(id: string): number {
    this.prepareIds(0)
    const doc = id.isWellFormed() ? this.ids.find(id) : -1
    return doc !== -1 && hasBit(this.live, doc) ? doc : -1
  }

  /** One write: its deletes, then its documents, which overwrite by id. Returns how many it deleted. */
  apply(version: number, rows: Rows, deletes: string[]): number {
    const before = this.liveCount
    for (const id of deletes) {
      const doc = this.find(id)
      if (doc !== -1) this.kill(doc, version)
    }
    const deleted = before - this.liveCount
    for (const _ of this.add(version, [rows]));
    return deleted
  }

  /** The documents of a write, a batch at each step. A step gives the documents of this write that it replaced. */
  *add(version: number, batches: Rows[]): Generator<number[]> {
    const first = this.count
    const added = sum(batches, (rows) => rows.count)
    this.prepareIds(added)
    this.makeRoom(first + added)
    this.ids.makeRoom(
      added,
      sum(batches, (rows) => rows.idBytes.length),
    )
    for (const rows of withGeneratedIds(batches, version, (id) => this.find(id) !== -1)) {
      this.restore(rows, [[0, version]])
      yield this.overwrite(this.count - rows.count, version).filter((doc) => doc >= first)
    }
    this.version = version
  }

  /** Appends documents whose ids are settled. They are alive, except those without an id. */
  restore(rows: Rows, births: Events): void {
    const first = this.count
    this.makeRoom(first + rows.count)
    this.ids.append(rows.idLengths, rows.idBytes)
    this.lengths.set(rows.lengths, first * this.fieldCount)
    if (rows.places) {
      this.places = withRoom(this.places ?? new Int32Array(0), first + rows.count)
      this.places.set(rows.places, first)
    }
    for (const [doc, version] of births) {
      if (rows.count > 0 && this.births.at(-1)?.[1] !== version) this.births.push([first + doc, version])
    }
    for (let doc = first; doc < first + rows.count; doc++) {
      if (rows.idLengths[doc - first] === 0) continue
      this.deaths[doc] = ALIVE
      setBit(this.live, doc)
      this.totals.add(this.lengths, doc, 1)
      this.liveCount++
    }
  }

  restoreDeaths(deaths: Events): void {
    for (const [doc, version] of deaths.sort((a, b) => a[1] - b[1])) this.kill(doc, version)
  }

  /** The rows of a segment. Documents that died by version `horizon` are purged: they lose their id. */
  rows(first: number, count: number, horizon: number): Rows {
    const { fieldCount } = this
    const docs = new Int32Array(count)
    const lengths = this.lengths.slice(first * fieldCount, (first + count) * fieldCount)
    for (let row = 0; row < count; row++) {
      docs[row] = this.deaths[first + row] > horizon ? first + row : -1
      if (docs[row] === -1) lengths.fill(0, row * fieldCount, (row + 1) * fieldCount)
    }
    return { count, lengths, ...this.identify(docs) }
  }

  /** The ids and places of `docs`. For -1 there are none. */
  identify(docs: Int32Array): Pick<Rows, 'idLengths' | 'idBytes' | 'places'> {
    return { ...this.ids.select(docs), places: this.places && docs.map((doc) => this.placeOf(doc)) }
  }

  placeOf(doc: number): number {
    return this.places?.[doc] ?? 0
  }

  /** The deaths in a segment after version `horizon`, up to version `upTo`. */
  deathsIn(first: number, count: number, horizon: number, upTo: number): Events {
    const deaths: Events = []
    for (let row = 0; row < count; row++) {
      const died = this.deaths[first + row]
      if (died > horizon && died <= upTo) deaths.push([row, died])
    }
    return deaths
  }

  birthOf(doc: number): number {
    return this.births[partitionPoint(this.births.length, (at) => this.births[at][0] <= doc) - 1]?.[1] ?? 0
  }

  /** The number of the first document born after `version`. */
  firstBornAfter(version: number): number {
    return this.births[partitionPoint(this.births.length, (at) => this.births[at][1] <= version)]?.[0] ?? this.count
  }

  /** The documents that died after version `after`, up to version `upTo`, in that order. */
  diedBetween(after: number, upTo: number): number[] {
    return this.deathLog.slice(this.deathsUpTo(after), this.deathsUpTo(upTo))
  }

  /** How many entries of the death log are no later than `version`. */
  deathsUpTo(version: number): number {
    return partitionPoint(this.deathLog.length, (at) => this.deaths[this.deathLog[at]] <= version)
  }

  clone(): Revisions {
    const copy = new Revisions(this.fieldCount)
    copy.version = this.version
    copy.liveCount = this.liveCount
    copy.ids = this.ids.clone()
    copy.lengths = this.lengths.slice()
    copy.places = this.places?.slice()
    copy.live = this.live.slice()
    copy.deaths = this.deaths.slice()
    copy.deathLog = [...this.deathLog]
    copy.births = [...this.births]
    copy.totals = this.totals.clone()
    return copy
  }

  birthsIn(first: number, count: number): Events {
    const after = (doc: number): number => partitionPoint(this.births.length, (at) => this.births[at][0] <= doc)
    const later = this.births.slice(after(first), after(first + count - 1))
    return [[0, this.birthOf(first)], ...later.map(([doc, version]): Events[number] => [doc - first, version])]
  }

  /** Enters the ids from document `first` on, and returns the live documents that had them. */
  private overwrite(first: number, version: number): number[] {
    const replaced: number[] = []
    for (let doc = first, { count } = this; doc < count; doc++) {
      const previous = this.ids.enter(doc)
      if (previous === -1 || !hasBit(this.live, previous)) continue
      this.kill(previous, version)
      replaced.push(previous)
    }
    return replaced
  }

  private kill(doc: number, version: number): void {
    this.deaths[doc] = version
    this.deathLog.push(doc)
    clearBit(this.live, doc)
    this.totals.add(this.lengths, doc, -1)
    this.liveCount--
  }

  private skipTo(doc: number): void {
    this.deaths.fill(PURGED, this.count, doc)
    this.ids.append(new Int32Array(doc - this.count), new Uint8Array(0))
  }

  private makeRoom(docs: number): void {
    this.lengths = withRoom(this.lengths, docs * this.fieldCount)
    this.deaths = withRoom(this.deaths, docs)
    this.live = withRoom(this.live, wordsFor(docs) + 1)
  }

  private prepareIds(extra: number): void {
    this.ids.prepare(extra, this.liveCount, (doc) => hasBit(this.live, doc))
  }
}
