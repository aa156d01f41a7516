import { FACET, NUMBER } from '../codec/keys.js'
import { HalfwordError } from '../errors.js'
import { quote } from '../schema/parse.js'
import type { CompleteRequest, FacetRequest, MatchRequest, SearchRequest } from '../schema/queries.js'
import type { CompleteResult, FacetResult, SearchResult } from '../schema/results.js'
import type { Settings } from '../schema/settings.js'
import type { CompletionOrder } from './completer.js'
import type { Hits } from './hits.js'
import { interleave, type Listed } from './interleave.js'
import { Outcome } from './outcome.js'
import { Presenter } from './present/presenter.js'
import { rankByScore } from './rank.js'
import { Readings } from './readings.js'
import { countValues, rangeOfValues, valueMatcher } from './refine/facets.js'
import { hasValues, kindsOf } from './refine/fields.js'
import { filtered } from './refine/filter.js'
import { joined, joinValues } from './refine/join.js'
import { parseSort, rankByFields } from './refine/sort.js'
import type { Scan } from './scan.js'
import type { Searcher, VersionSpan } from './searcher.js'
import type { Watchdog } from './watchdog.js'
import type { Whole } from './whole.js'

/** Roughly how many hits are counted or compared in that time. */
const STEPS_A_MILLISECOND = 100_000

export interface QueryContext {
  span?: VersionSpan
  watchdog: Watchdog
  /** For a join: the values that the other index gave. */
  joinValues?: string[]
  whole?: Whole
  /** The answer will only be given to `stringifyExactly`. */
  asJson?: boolean
}

type Narrowing = Pick<MatchRequest, 'filter' | 'join'>

export const completionOrderOf = ({ completionOrder }: CompleteRequest, { boost }: Settings): CompletionOrder =>
  completionOrder ?? (boost === undefined ? 'count' : 'score')

/** One query, from its request to its answer. */
export class Query {
  private readonly searcher: Searcher
  readonly scan: Scan
  readonly readings: Readings
  private readonly version: number
  readonly candidates: Hits
  private readonly asJson: boolean
  private readonly started = performance.now()

  private constructor(searcher: Searcher, scan: Scan, { filter, join }: Narrowing, context: QueryContext) {
    this.searcher = searcher
    this.scan = scan
    this.asJson = context.asJson ?? false
    this.readings = new Readings(scan, searcher.synonyms, searcher.lexicon)
    this.version = context.span?.to ?? searcher.reader.revisions.version
    const passing = filter?.trim() ? filtered(scan, filter) : scan.everything
    this.candidates = join ? joined(scan, passing, join.field, context.joinValues ?? []) : passing
  }

  /** Lends `use` a query over the documents that a filter and a join leave. */
  static run<T>(searcher: Searcher, narrowing: Narrowing, context: QueryContext, use: (query: Query) => T): T {
    return searcher.scan(context.span, context.watchdog, context.whole, (scan) =>
      use(new Query(searcher, scan, narrowing, context)),
    )
  }

  complete(request: CompleteRequest): CompleteResult {
    const { limit } = request
    const outcome = this.outcome(request)
    const listed = interleave(
      outcome.completer?.words ?? [],
      Math.min(limit, outcome.total),
      (word, size, listed) => outcome.bestHits(word, size, listed),
      () => rankByScore(outcome.hits, limit),
    )
    return this.answer(outcome, listed, request)
  }

  search(request: SearchRequest): SearchResult {
    const { scan } = this
    const { offset, limit } = request
    const sort = parseSort(scan, request.sort ?? [])
    const fields = this.refinedFields(request)
    const outcome = this.outcome(request)
    const { hits } = outcome
    const size = limit === 0 || offset >= hits.count ? 0 : offset + limit
    scan.watchdog.check(
      (Math.min(size, hits.count) * 20 + hits.count * (sort.length + fields.length)) / STEPS_A_MILLISECOND,
    )
    const ranked =
      sort.length > 0 && size > 0 ? rankByFields(hits, sort, size).slice(offset) : rankByScore(hits, limit, offset)
    const refinements = this.refinements(fields, hits, request.facetLimit)
    return { ...this.answer(outcome, ranked, request), ...refinements }
  }

  facet(field: string, request: FacetRequest): FacetResult {
    const column = this.scan.column(FACET, this.checkFacet(field, false))
    const { hits } = new Outcome(this.scan, this.readings, this.candidates, request).settle()
    return { version: this.version, ...countValues(column, hits, request.limit, valueMatcher(column, request.value)) }
  }

  /** This index's side of a join: the values of `field` among the exact hits of `q`. */
  valuesFor(q: string, field: string): string[] {
    const { hits } = new Outcome(this.scan, this.readings, this.candidates, {
      q,
      prefix: 'last',
      typos: 'off',
      syntax: 'plain',
    })
    return joinValues(this.scan, hits, field)
  }

  /** The ids of all that pass the filter. */
  ids(): string[] {
    return Array.from(this.candidates.docs, (doc) => this.scan.reader.revisions.ids.idOf(doc))
  }

  private outcome(request: CompleteRequest): Outcome {
    const order = completionOrderOf(request, this.searcher.settings)
    return new Outcome(this.scan, this.readings, this.candidates, request).settle({ size: request.completions, order })
  }

  private answer(outcome: Outcome, listed: Listed[], request: CompleteRequest): CompleteResult {
    const presenter = new Presenter(this.scan, this.readings, outcome, request)
    // Hits first: the words found to highlight them spell the completions too.
    const hits = presenter.hits(listed, this.asJson)
    const result: CompleteResult = {
      version: this.version,
      total: outcome.total,
      totalCompletions: outcome.completer?.wordCount ?? 0,
      tookMs: 0,
      completions: presenter.completions(listed),
      hits,
    }
    if (outcome.corrected !== undefined) result.corrected = outcome.corrected
    result.tookMs = Math.round((performance.now() - this.started) * 1000) / 1000
    return result
  }

  refinedFields({ facets }: SearchRequest): string[] {
    const named = facets?.flatMap((field) => (field === '*' ? this.scan.layout.facets : [this.checkFacet(field, true)]))
    return [...new Set(named)]
  }

  refinements(fields: string[], hits: Hits, limit: number): Pick<SearchResult, 'facets' | 'ranges'> {
    const counted = fields.filter((field) => this.scan.layout.facets.includes(field))
    const ranges = fields.flatMap((field) => {
      const range = hasValues(this.scan, NUMBER, field) && rangeOfValues(this.scan.column(NUMBER, field), hits)
      return range ? [[field, range] as const] : []
    })
    return {
      facets: Object.fromEntries(
        counted.map((field) => [field, countValues(this.scan.column(FACET, field), hits, limit).values]),
      ),
      ranges: Object.fromEntries(ranges),
    }
  }

  checkFacet(field: string, orNumeric: boolean): string {
    const { facets } = this.scan.layout
    if (facets.includes(field) || (orNumeric && kindsOf(this.scan, field)?.number)) return field
    const known = facets.length > 0 ? `The facets are ${facets.join(', ')}` : 'The index has no facets'
    throw new HalfwordError(
      'unknown_facet',
      `${quote(field)} is not a facet. ${known}; add it to "facets" in the settings.`,
    )
  }
}
