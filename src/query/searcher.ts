import { type Layout, layoutOf, weightsOf } from '../schema/layout.js'
import type { Settings } from '../schema/settings.js'
import { CachedMap } from '../store/cache.js'
import type { Reader } from '../store/reader.js'
import { documentsBetween, liveDocuments, type Visibility } from '../store/visibility.js'
import { Hits } from './hits.js'
import { Columns } from './refine/columns.js'
import type { Scan } from './scan.js'
import { Scorer } from './scorer.js'
import { Synonyms } from './synonyms.js'
import { Lexicon } from './typos/lexicon.js'
import type { Watchdog } from './watchdog.js'

/** Enough for the earlier words and the filters of many people typing at once. */
const REMEMBERED_HITS = 256

/** Versions `from` to `to`, both included. */
export interface VersionSpan {
  from: number
  to: number
}

type View = Pick<Scan, 'visible' | 'everything' | 'scorer'>

/** What outlasts a single query on one state of an index. */
export class Searcher {
  readonly reader: Reader
  private readonly columns: Columns
  readonly lexicon: Lexicon
  settings: Settings
  layout: Layout
  synonyms: Synonyms
  private readonly memo: CachedMap<string, Hits>
  /** The latest view and the last historic one, as of `viewedVersion`. */
  private views: { latest?: View; historic?: View & VersionSpan } = {}
  private viewedVersion = -1

  constructor(reader: Reader) {
    this.reader = reader
    this.columns = new Columns(reader)
    this.lexicon = new Lexicon(reader)
    this.memo = new CachedMap(reader.cache, REMEMBERED_HITS)
    this.settings = reader.store.manifest.settings
    this.layout = layoutOf(this.settings)
    this.synonyms = new Synonyms(this.settings.synonyms ?? [])
  }

  /** Takes over settings that have the same layout. */
  configure(settings: Settings): void {
    this.settings = settings
    this.synonyms = new Synonyms(settings.synonyms ?? [])
    this.viewedVersion = -1
  }

  /** Begins a query. It must end before the next write is applied, which being synchronous ensures. */
  scan(span: VersionSpan | undefined, watchdog: Watchdog): Scan {
    const { reader, layout, memo } = this
    return {
      reader,
      layout,
      memo,
      watchdog,
      column: (kind, path) => this.columns.get(kind, path, watchdog),
      ...this.view(span, watchdog),
    }
  }

  close(): void {
    this.memo.clear()
    this.columns.clear()
    this.reader.close()
  }

  private view(span: VersionSpan | undefined, watchdog: Watchdog): View {
    const { revisions } = this.reader
    if (this.viewedVersion !== revisions.version) {
      this.memo.clear()
      this.views = {}
      this.viewedVersion = revisions.version
    }
    const { views } = this
    if (!span || span.from === revisions.version) {
      views.latest ??= this.viewOf(liveDocuments(revisions), watchdog)
      return views.latest
    }
    if (views.historic?.from !== span.from || views.historic.to !== span.to) {
      views.historic = { ...span, ...this.viewOf(documentsBetween(revisions, span.from, span.to), watchdog) }
    }
    return views.historic
  }

  private viewOf(visible: Visibility, watchdog: Watchdog): View {
    const weights = weightsOf(this.settings)
    const lifts = this.settings.boost === undefined ? undefined : this.columns.lifts(this.settings.boost, watchdog)
    const scorer = new Scorer(
      this.layout.fields.map((field) => weights[field]),
      visible,
      lifts,
    )
    return { visible, scorer, everything: new Hits(visible.bits, visible.count) }
  }
}
