import type { ValueKind } from '../../codec/keys.js'
import { Allocation, floatsAt } from '../../kernels/memory.js'
import type { Scope } from '../../kernels/resource.js'
import { CachedMap } from '../../store/cache.js'
import type { Reader } from '../../store/reader.js'
import { CELL } from '../hits.js'
import { type Lifts, liftOf } from '../scorer.js'
import type { Watchdog } from '../watchdog.js'
import { Column } from './column.js'

/** The columns of an index, made on first use and kept in the cache. */
export class Columns {
  private readonly reader: Reader
  private readonly cached: CachedMap<string, Column>
  private readonly liftByDoc = new Allocation()
  private readonly liftByCell = new Allocation()
  private lifted = { path: '', docs: 0 }

  constructor(reader: Reader) {
    this.reader = reader
    this.cached = new CachedMap(reader.cache)
  }

  get(kind: ValueKind, path: string, scope: Scope, watchdog: Watchdog): Column {
    const column = scope.hold(this.cached.get(kind + path) ?? new Column(kind, path))
    if (column.docLimit === this.reader.revisions.count) return column
    column.update(this.reader, watchdog)
    return this.cached.set(kind + path, column, column.byteSize)
  }

  /** By how much the boost field lifts each document. Every query needs it, so it stays out of the cache. */
  lifts(path: string, boosts: () => Column): Lifts {
    const { count } = this.reader.revisions
    const first = this.lifted.path === path ? this.lifted.docs : 0
    const cells = Math.ceil(count / CELL)
    const lifts = { byDoc: this.liftByDoc.room(8 * count), byCell: this.liftByCell.room(8 * cells) }
    if (first === count) return lifts
    const { starts, values } = boosts()
    const [byDoc, byCell] = [floatsAt(lifts.byDoc, count), floatsAt(lifts.byCell, cells)]
    for (let doc = first; doc < count; doc++) {
      let boost = 0
      for (let at = starts[doc]; at < starts[doc + 1]; at++) boost = Math.max(boost, values[at])
      const cell = Math.floor(doc / CELL)
      byDoc[doc] = liftOf(boost)
      byCell[cell] = doc % CELL === 0 ? byDoc[doc] : Math.max(byCell[cell], byDoc[doc])
    }
    this.lifted = { path, docs: count }
    return lifts
  }

  close(): void {
    this.cached.clear()
    this.liftByDoc.free()
    this.liftByCell.free()
  }
}
