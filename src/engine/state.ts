import type { LogRecord, Put } from '../codec/log-record.js'
import { RowsWriter } from '../codec/segment.js'
import { HalfwordError } from '../errors.js'
import { Searcher, type VersionSpan } from '../query/searcher.js'
import { layoutOf } from '../schema/layout.js'
import type { Cache } from '../store/cache.js'
import type { Disk } from '../store/disk.js'
import { type LogPosition, readLogs } from '../store/log.js'
import { historyStartAt, type Manifest, readManifest } from '../store/manifest.js'
import { Reader } from '../store/reader.js'
import { Revisions } from '../store/revisions.js'
import { Store } from '../store/store.js'
import { Chores } from './chores.js'
import { RecentDeaths } from './recent-deaths.js'
import { Tail } from './tail.js'

/** What a write weighs besides its text, so that deletes and tiny documents lead to a flush too. */
const ENTRY_BYTES = 64

/** An index at one layout and numbering: its files, the writes since, and what queries keep. */
export class IndexState {
  readonly store: Store
  readonly revisions: Revisions
  readonly reader: Reader
  readonly searcher: Searcher
  readonly chores: Chores
  /** Oldest first. Only the last may still grow, and only while `growing`. */
  readonly tails: Tail[] = []
  /** The weight of the writes that are only in the log. */
  unflushedBytes = 0
  private readonly recentDeaths: RecentDeaths
  private growing = false
  private readonly staged = new RowsWriter()

  constructor(store: Store, revisions: Revisions, cache: Cache) {
    this.store = store
    this.revisions = revisions
    this.recentDeaths = new RecentDeaths(store, revisions, (doc) => this.reader.json(doc))
    this.reader = new Reader(store, revisions, this.tails, this.recentDeaths, cache)
    this.searcher = new Searcher(this.reader)
    this.chores = new Chores(this.searcher, this.recentDeaths)
  }

  /** Reads the committed files and replays the log. It writes nothing. */
  static open(
    disk: Disk,
    directory: string,
    cache: Cache,
    mode: 'read' | 'write',
    upTo = Number.POSITIVE_INFINITY,
  ): OpenedState {
    const manifest = readManifest(disk, directory)
    const store = Store.open(disk, directory, manifest, mode)
    try {
      const { records, position } = readLogs(disk, directory, manifest.log, manifest.version)
      store.holdFiles()
      const state = new IndexState(store, Revisions.read(store, layoutOf(manifest.settings).fields.length), cache)
      state.replay(records, upTo)
      return { state, records, position }
    } catch (error) {
      store.close()
      throw error
    }
  }

  get version(): number {
    return this.revisions.version
  }

  get oldestVersion(): number {
    return historyStartAt(this.store.manifest, this.version)
  }

  /** Throws unless the index can still be read as of `version`. */
  checkVersion(version: number): number {
    if (version >= this.oldestVersion && version <= this.version) return version
    const kept = this.store.manifest.settings.history?.versions ?? 0
    const advice = version > this.version ? '' : ` The setting history.versions, now ${kept}, says how many are kept.`
    const message = `Version ${version} cannot be read: the index has versions ${this.oldestVersion} to ${this.version}.${advice}`
    throw new HalfwordError('version_unavailable', message)
  }

  spanOf(asOf: number | string | undefined): VersionSpan | undefined {
    if (asOf === undefined) return undefined
    const [from, to = from] = String(asOf).split('..').map(Number)
    if (from > to) throw new HalfwordError('invalid_parameter', `The span ${asOf} of "asOf" ends before it starts.`)
    return { from: this.checkVersion(from), to: this.checkVersion(to) }
  }

  /** Indexes a document of the next write. Queries do not see it until that write is published. */
  stage({ id, json, place }: Put, document: object = JSON.parse(json)): void {
    if (!this.growing) {
      const lows = this.store.manifest.blocks.map(({ low }) => low)
      this.tails.push(new Tail(this.revisions.count, this.searcher.layout, lows))
      this.growing = true
    }
    this.staged.add(id, this.tails[this.tails.length - 1].add(document, json), place)
    this.unflushedBytes += json.length + ENTRY_BYTES
  }

  /** Makes a write visible, all at once. Its documents must be staged. Returns how many it deleted. */
  publish({ version, deletes }: LogRecord): number {
    this.unflushedBytes += (1 + deletes.length) * ENTRY_BYTES
    return this.revisions.apply(version, this.staged.take(), deletes)
  }

  /** Applies the records that it does not have yet, up to a version. */
  replay(records: LogRecord[], upTo: number): void {
    for (const record of records.filter(({ version }) => version > this.version && version <= upTo)) {
      for (const put of record.puts) this.stage(put)
      this.publish(record)
    }
  }

  /** Ends the growth of the present tails, and returns them. No write may be under way. */
  freeze(): Tail[] {
    this.growing = false
    return [...this.tails]
  }

  /** Switches to a committed manifest of the same numbering, which holds the first `flushed` tails. */
  advance(manifest: Manifest, flushed = 0): void {
    const earlier = this.store.manifest
    this.searcher.lexicon.refresh()
    this.store.manifest = manifest
    for (const tail of this.tails.splice(0, flushed)) tail.destroy()
    if (manifest.blocks.length === earlier.blocks.length) return
    const ids = new Set(manifest.blocks.map(({ id }) => id))
    for (const { id } of earlier.blocks) if (!ids.has(id)) this.reader.forget(id)
    for (const lists of [...this.tails, this.recentDeaths]) lists.divideAt(manifest.blocks.map(({ low }) => low))
  }

  /** Its files stay open if they are those of its `successor`. */
  close(successor?: Store): void {
    this.chores.stop()
    this.searcher.close()
    this.recentDeaths.forget()
    for (const tail of this.tails.splice(0)) tail.destroy()
    if (successor !== this.store) this.store.close()
  }
}

export interface OpenedState {
  state: IndexState
  /** What the log held, and where it ends. */
  records: LogRecord[]
  position: LogPosition
}
