import { withRoom } from '../../codec/arrays.js'
import { NUMBER, type ValueKind } from '../../codec/keys.js'
import { CachedMap } from '../../store/cache.js'
import type { Reader } from '../../store/reader.js'
import { liftOf } from '../scorer.js'
import type { Watchdog } from '../watchdog.js'
import { Column } from './column.js'

/** The columns of an index, made on first use and kept in the cache. */
export class Columns {
  private readonly reader: Reader
  private readonly cached: CachedMap<string, Column>
  private lifted = { path: '', lifts: new Float64Array(0) as Float64Array, docs: 0 }

  constructor(reader: Reader) {
    this.reader = reader
    this.cached = new CachedMap(reader.cache)
  }

  get(kind: ValueKind, path: string, watchdog: Watchdog): Column {
    const known = this.cached.get(kind + path)
    if (known?.docLimit === this.reader.revisions.count) return known
    const column = known ?? new Column(kind, path)
    column.update(this.reader, watchdog)
    return this.cached.set(kind + path, column, column.byteSize)
  }

  /** By how much the boost field lifts each document. Every query needs it, so it stays out of the cache. */
  lifts(path: string, watchdog: Watchdog): Float64Array {
    if (this.lifted.path !== path) this.lifted = { path, lifts: new Float64Array(0), docs: 0 }
    const { lifted } = this
    const { count } = this.reader.revisions
    if (lifted.docs === count) return lifted.lifts
    const { starts, values } = this.get(NUMBER, path, watchdog)
    lifted.lifts = withRoom(lifted.lifts, count, 1.125)
    for (let doc = lifted.docs; doc < count; doc++) {
      let boost = 0
      for (let at = starts[doc]; at < starts[doc + 1]; at++) boost = Math.max(boost, values[at])
      lifted.lifts[doc] = liftOf(boost)
    }
    lifted.docs = count
    return lifted.lifts
  }

  clear(): void {
    this.cached.clear()
  }
}
