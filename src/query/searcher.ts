import { NUMBER } from '../codec/keys.js'
import { kernels } from '../kernels/kernels.js'
import { Scope } from '../kernels/resource.js'
import { type Layout, layoutOf, weightsOf } from '../schema/layout.js'
import type { Settings } from '../schema/settings.js'
import { CachedMap } from '../store/cache.js'
import type { Reader } from '../store/reader.js'
import { documentsBetween, liveDocuments, type Visibility } from '../store/visibility.js'
import { CELL, Hits } from './hits.js'
import { Columns } from './refine/columns.js'
import type { Census, Scan } from './scan.js'
import { Scorer } from './scorer.js'
import { visibleCounts } from './selection.js'
import { PrefixSummaries } from './summaries.js'
import { Synonyms } from './synonyms.js'
import { Lexicon } from './typos/lexicon.js'
import { UNWATCHED, type Watchdog } from './watchdog.js'
import type { Sizes, Whole } from './whole.js'

/** Enough for the earlier words and the filters of many people typing at once. */
const REMEMBERED_HITS = 64

/** Versions `from` to `to`, both included. */
export interface VersionSpan {
  from: number
  to: number
}

/** Its scorer is made when first needed: a shard is told the sizes for it only then. */
type View = Pick<Scan, 'everything' | 'latest'> & { sizes: Sizes; scorer?: Scorer }

/** What outlasts a single query on one state of an index. */
export class Searcher {
  readonly reader: Reader
  private readonly columns: Columns
  readonly lexicon: Lexicon
  settings: Settings
  layout: Layout
  synonyms: Synonyms
  queriedAt = Number.NEGATIVE_INFINITY
  private readonly summaries: PrefixSummaries
  private readonly memo: CachedMap<string, Hits>
  /** The latest view and the last historic one, as of `viewedVersion`. */
  private views: { latest?: View; historic?: View & VersionSpan } = {}
  private viewedVersion = -1
  private lastScorer: Scorer | undefined

  constructor(reader: Reader) {
    this.reader = reader
    this.columns = new Columns(reader)
    this.lexicon = new Lexicon(reader)
    this.summaries = new PrefixSummaries(reader.cache)
    this.memo = new CachedMap(reader.cache, REMEMBERED_HITS)
    this.settings = reader.store.manifest.settings
    this.layout = layoutOf(this.settings)
    this.synonyms = new Synonyms(this.settings.synonyms ?? [])
  }

  /** Takes over settings that have the same layout. */
  configure(settings: Settings): void {
    this.settings = settings
    this.synonyms = new Synonyms(settings.synonyms ?? [])
    this.forgetViews()
    this.lastScorer = undefined
  }

  /** Runs a query. It is synchronous, so no write is applied meanwhile. */
  scan<T>(span: VersionSpan | undefined, watchdog: Watchdog, whole: Whole | undefined, query: (scan: Scan) => T): T {
    this.queriedAt = performance.now()
    return this.census(span, watchdog, (census) => {
      const view = this.view(span)
      view.scorer ??= this.scorerFor(whole?.sizes ?? view.sizes, census)
      view.scorer.activate()
      const { reader, layout, memo, summaries, scope, column, everything, latest } = census
      return query({
        reader,
        layout,
        memo,
        summaries,
        watchdog,
        scope,
        column,
        everything,
        latest,
        scorer: view.scorer,
        whole,
      })
    })
  }

  /** The same for a job that scores nothing. */
  census<T>(span: VersionSpan | undefined, watchdog: Watchdog, job: (census: Census, sizes: Sizes) => T): T {
    const { reader, layout, memo, summaries } = this
    const scope = new Scope()
    reader.intake.beginQuery()
    const column: Scan['column'] = (kind, path) => this.columns.get(kind, path, scope, watchdog)
    try {
      const { everything, latest, sizes } = this.view(span)
      return job({ reader, layout, memo, summaries, watchdog, scope, column, everything, latest }, sizes)
    } finally {
      scope.keepOnly(0)
    }
  }

  /** Does for a cached block what the next query on it would have to do first. False if it should be called again. */
  catchUp(index: number): boolean {
    const block = this.reader.refresh(index)
    if (block && block.deathsSeen < this.reader.revisions.deathLog.length)
      this.census(undefined, UNWATCHED, (scan) => visibleCounts(scan, block, index))
    return !block || kernels.growAhead(block.address) === 0
  }

  close(): void {
    this.forgetViews()
    this.summaries.clear()
    this.columns.close()
    this.lexicon.close()
    this.reader.close()
  }

  private forgetViews(): void {
    this.memo.clear()
    this.views.latest?.everything.release()
    this.views.historic?.everything.release()
    this.views = {}
  }

  private view(span: VersionSpan | undefined): View {
    const { revisions } = this.reader
    if (this.viewedVersion !== revisions.version) this.forgetViews()
    this.viewedVersion = revisions.version
    const { views } = this
    if (!span || span.from === revisions.version) {
      views.latest ??= this.viewOf(liveDocuments(revisions))
      return views.latest
    }
    if (views.historic?.from !== span.from || views.historic.to !== span.to) {
      const view = this.viewOf(documentsBetween(revisions, span.from, span.to))
      views.historic?.everything.release()
      views.historic = { ...span, ...view }
    }
    return views.historic
  }

  private viewOf({ bits, count, totals, latest }: Visibility): View {
    const everything = Hits.of(bits, Math.ceil(this.reader.revisions.count / CELL)).retain()
    return { everything, latest, sizes: { count, totals }, scorer: undefined }
  }

  private scorerFor(sizes: Sizes, { column, latest }: Census): Scorer {
    const { boost } = this.settings
    const weights = weightsOf(this.settings)
    const lifts = boost === undefined ? undefined : this.columns.lifts(boost, () => column(NUMBER, boost))
    const scorer = new Scorer(
      this.layout.fields.map((field) => weights[field]),
      sizes,
      lifts,
      this.lastScorer,
    )
    if (latest || !this.lastScorer) this.lastScorer = scorer
    return scorer
  }
}
