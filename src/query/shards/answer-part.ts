/** One shard's part of a query. Nothing is kept between parts but what any keystroke leaves for the next. */
import { FACET } from '../../codec/keys.js'
import { kernels } from '../../kernels/kernels.js'
import type { SearchRequest } from '../../schema/queries.js'
import type { Completing } from '../completer.js'
import { Outcome } from '../outcome.js'
import { waysToMatch } from '../present/highlight.js'
import { Presenter } from '../present/presenter.js'
import { completionOrderOf, Query } from '../query.js'
import { type Ranked, rankByScore, withPassedOver } from '../rank.js'
import { Readings } from '../readings.js'
import { countValues, valueMatcher } from '../refine/facets.js'
import { kindsHere } from '../refine/fields.js'
import { parseSort, rankByFields, type SortField, sortValue } from '../refine/sort.js'
import type { Searcher, VersionSpan } from '../searcher.js'
import { countHolders } from '../selection.js'
import type { Watchdog } from '../watchdog.js'
import { type FactNames, type Facts, MissingFacts, Whole } from '../whole.js'
import type { Candidate, Part, PartAnswer, PartRequest, Parts, Refinements, Understanding, WordHits } from './parts.js'
import { takeWordList } from './word-lists.js'

/** Each is compared with every hit that is offered. */
const MOST_GIVEN = 1000

class PartOfQuery {
  private readonly outcome: Outcome

  constructor(
    private readonly searcher: Searcher,
    private readonly query: Query,
    private readonly request: SearchRequest,
  ) {
    this.outcome = new Outcome(query.scan, query.readings, query.candidates, request)
  }

  answer(part: Exclude<Part, { kind: 'survey' }>): Parts[keyof Parts][1] {
    const { outcome, query } = this
    outcome.fuzzy = part.kind === 'trace' || ('fuzzy' in part && part.fuzzy)
    switch (part.kind) {
      case 'count':
        return this.count(part)
      case 'rank':
        return this.rank(part)
      case 'trace':
        return outcome.correctionsOf(part.doc)
      case 'show':
        return this.show(part)
      case 'facet': {
        const column = query.scan.column(FACET, query.checkFacet(part.field, false))
        return countValues(column, outcome.hits, Number.POSITIVE_INFINITY, valueMatcher(column, part.value)).values
      }
      case 'values':
        return query.valuesFor(this.request.q, part.field)
      case 'ids':
        return query.ids()
    }
  }

  /** Where one term's holders are missing, those of the others are likely to be too. */
  terms(): string[] {
    const { clauses, fuzzy } = this.outcome
    return waysToMatch(clauses, this.query.readings, fuzzy).flatMap((steps) => steps.map(({ term }) => term))
  }

  private count({ completed }: Understanding): Parts['count'][1] {
    const { outcome, request } = this
    const order = completionOrderOf(request, this.searcher.settings)
    const completing: Completing = { size: order === 'score' ? request.completions : 0, order, lists: true }
    kernels.beginWordList()
    if (completed) outcome.complete(completed.text, completed.typos, completing)
    const { completer, stem, total } = outcome
    const needsTypos = outcome.needsTypos()
    if (!completer) return { total, needsTypos }
    const { before, step } = completer.ending
    const holders = before.count > 0 ? completer.holders : countHolders(this.query.scan, step.ranges())
    const [best, withSynonyms] = [completer.words, completer.withSynonyms].map((words) =>
      words.map(({ key, count, merit }) => ({ key, count, merit })),
    )
    const completions = {
      stem,
      holders: [step.term, holders] as [string, number],
      list: takeWordList(),
      best,
      withSynonyms,
    }
    return { total, needsTypos, completions }
  }

  private rank({ completed, words, best, byScore, facetLimit }: Part<'rank'>): Parts['rank'][1] {
    const { outcome, query, request } = this
    const sort = byScore ? [] : parseSort(query.scan, request.sort ?? [])
    const refinements = facetLimit === undefined ? {} : this.refine(facetLimit)
    if (completed && words.length > 0) outcome.complete(completed.text, completed.typos, undefined)
    const byWord = this.rankWords(words)
    const ranked =
      best === 0 ? [] : sort.length > 0 ? rankByFields(outcome.hits, sort, best) : rankByScore(outcome.hits, best)
    return {
      total: best > 0 ? outcome.hits.count : 0,
      byWord,
      best: this.candidates(ranked, sort),
      sort: sort.map(({ column, sign }) => ({ isText: column.kind === FACET, sign })),
      ...refinements,
    }
  }

  /**
   * A word's list goes on until it has `size` hits that no earlier word's list has. However the shards' hits then
   * take turns, that many are left for the word, so one round is mostly enough.
   */
  private rankWords(words: Part<'rank'>['words']): WordHits[] {
    const { outcome } = this
    const given: Ranked[] = []
    const lists = words.map(([key, size, floor]) => {
      const word = outcome.completer?.find(key)
      if (!word) return { hits: [], isCut: false }
      const fresh = outcome.bestHits(word, size, given, floor)
      const isCut = fresh.length === size
      for (const hit of fresh) if (given.length < MOST_GIVEN) given.push(hit)
      return { hits: withPassedOver(fresh, isCut), isCut }
    })
    const ranked: Ranked[] = []
    for (const { hits } of lists) for (const hit of hits) ranked.push(hit)
    const candidates = this.candidates(ranked, [])
    return lists.map(({ hits, isCut }) => ({ hits: candidates.splice(0, hits.length), isCut }))
  }

  /** Best asked for all hits at once: each look-up misses the processor's cache, and so they overlap. */
  private candidates(ranked: Ranked[], sort: SortField[]): Candidate[] {
    const { revisions } = this.query.scan.reader
    const places = ranked.map(({ doc }) => revisions.placeOf(doc))
    const ids = revisions.ids.idsOf(ranked)
    return ranked.map(({ doc, score }, at) => ({
      doc,
      score,
      id: ids[at],
      birth: revisions.birthOf(doc),
      place: places[at],
      sortedBy: sort.length > 0 ? sort.map((field) => sortValue(field, doc)) : undefined,
    }))
  }

  private refine(limit: number): Refinements {
    const fields = this.query.refinedFields(this.request)
    if (fields.length === 0) return { facets: {}, ranges: {} }
    const { facets, ranges } = this.query.refinements(fields, this.outcome.hits, limit)
    const asText = Object.entries(ranges).map(([field, { min, max }]) => [field, [String(min), String(max)]])
    return { facets, ranges: Object.fromEntries(asText) }
  }

  private show({ docs, spellings }: Part<'show'>): Parts['show'][1] {
    const presenter = new Presenter(this.query.scan, this.query.readings, this.outcome, this.request)
    const listed = docs.map((doc) => ({ doc, score: 0 }))
    return {
      hits: presenter.hits(listed, true).map(({ document, highlights, snippet }, at) => ({
        ...(highlights && { highlights }),
        ...(snippet && { snippet }),
        json: presenter.jsonOf(docs[at], document),
      })),
      spellings: spellings.map(([doc, key]) => presenter.spelling(doc, key) ?? null),
    }
  }
}

function survey(searcher: Searcher, { terms, paths }: FactNames, span: VersionSpan, watchdog: Watchdog): Facts {
  return searcher.census(span, watchdog, (census, { count, totals }) => {
    const readings = new Readings(census, searcher.synonyms, searcher.lexicon)
    return {
      sizes: { count, totals: { words: Array.from(totals.words), docs: Array.from(totals.docs) } },
      holders: terms.map((term) => [term, countHolders(census, readings.rangesOf(term))]),
      kinds: paths.map((path) => [path, kindsHere(census, path)]),
    }
  })
}

export function answerPart(
  searcher: Searcher,
  { part, request, facts, joinValues }: PartRequest,
  span: VersionSpan,
  watchdog: Watchdog,
): PartAnswer {
  if (part.kind === 'survey') return { answer: survey(searcher, part, span, watchdog) }
  try {
    return Query.run(searcher, request, { span, watchdog, joinValues, whole: new Whole(facts as Facts) }, (query) => {
      const own = new PartOfQuery(searcher, query, request)
      try {
        return { answer: own.answer(part) }
      } catch (error) {
        if (error instanceof MissingFacts) error.terms.push(...own.terms())
        throw error
      }
    })
  } catch (error) {
    if (error instanceof MissingFacts) return { missing: { terms: error.terms, paths: error.paths } }
    throw error
  }
}
