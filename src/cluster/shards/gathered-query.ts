/** One query over all shards, in rounds: count, forgive typos if need be, rank, show. It mirrors `Query` and `Outcome`. */
import { sum } from '../../codec/arrays.js'
import type { Key } from '../../codec/keys.js'
import type { CompletionOrder } from '../../query/completer.js'
import { understand } from '../../query/outcome.js'
import { bareHit, shown } from '../../query/present/presenter.js'
import { keepJsons } from '../../query/present/projection.js'
import type { Completions, Refinements, Understanding, Word } from '../../query/shards/parts.js'
import { mergeCompletions } from '../../query/shards/word-lists.js'
import { termOf } from '../../query/terms.js'
import type { SearchRequest } from '../../schema/queries.js'
import type { CompleteResult, FacetResult, FacetValue, Hit, SearchResult } from '../../schema/results.js'
import { queryWords } from '../../text/index.js'
import { bestOfAll, provenValues, sumValues, widestRanges } from './merging.js'
import type { PartsAsker } from './parts-asker.js'
import { type Chosen, TurnTaking } from './turn-taking.js'

/** A shard lists this many times the facet values that are wanted, and some more. That mostly proves the best. */
const FACET_DEPTH = 4
const LEAST_FACET_DEPTH = 50
const ALL_VALUES = Number.MAX_SAFE_INTEGER
/** The words of prefixes up to this length are many, and so are kept once merged. */
const SHORT_PREFIX = 3

export interface Count {
  total: number
  needsTypos: boolean
  completions?: { stem: string; holders: Completions['holders']; wordCount: number; words: Word[] }
}

export class GatheredQuery {
  private readonly request: SearchRequest
  private readonly understanding: Understanding = { fuzzy: false }
  private readonly started = performance.now()
  private total = 0
  private completions: Count['completions']
  private corrected: string | undefined

  /** `summaries` holds the counts of short prefixes at this version. */
  constructor(
    private readonly asker: PartsAsker,
    private readonly order: CompletionOrder,
    private readonly summaries: Map<string, Count>,
  ) {
    this.request = asker.request
  }

  async complete(): Promise<CompleteResult> {
    await this.settle(true)
    const turns = this.turnTaking(Math.min(this.request.limit, this.total))
    return this.answer(await turns.hits(), turns)
  }

  async search(): Promise<SearchResult> {
    const { offset, limit, facetLimit } = this.request
    await this.settle(true)
    const best = limit === 0 || offset >= this.total ? 0 : Math.min(offset + limit, this.total)
    const asked = FACET_DEPTH * facetLimit + LEAST_FACET_DEPTH
    const turns = this.turnTaking(0)
    const [shards] = await Promise.all([
      this.asker.askAll({ kind: 'rank', ...this.understanding, words: [], best, facetLimit: asked }),
      turns.hits(),
    ])
    const ranked = bestOfAll(
      shards.map((shard) => shard.best),
      best,
      shards[0].sort,
    )
    const facets = await this.facets(shards as Refinements[], asked)
    const ranges = widestRanges((shards as Refinements[]).map((shard) => shard.ranges))
    return { ...(await this.answer(ranked.slice(offset), turns)), facets, ranges }
  }

  async facet(field: string, value: string, limit: number): Promise<FacetResult> {
    await this.settle(false)
    const values = sumValues(await this.asker.askAll({ kind: 'facet', ...this.understanding, field, value }))
    return { version: this.version, total: values.length, values: values.slice(0, limit) }
  }

  private get version(): number {
    const { asOf } = this.request
    return asOf === undefined ? this.asker.cut.index.version : Number(String(asOf).split('..').at(-1))
  }

  private get readsDocuments(): boolean {
    return this.request.fields?.length !== 0
  }

  private async settle(completing: boolean): Promise<void> {
    const { asker, understanding } = this
    const { q } = this.request
    await asker.learn({ terms: this.likelyTerms(completing), paths: [] })
    const exact = await this.count(completing ? { text: q, typos: false } : undefined)
    this.total = exact.total
    if (!exact.needsTypos) return
    understanding.fuzzy = true
    if (!completing) return
    const shards = await asker.askAll({ kind: 'rank', fuzzy: true, words: [], best: 1, byScore: true })
    this.total = sum(shards, ({ total }) => total)
    if (exact.total > 0 || this.total === 0) return
    const [best] = bestOfAll(
      shards.map((shard) => shard.best),
      1,
    )
    const { corrected, ...completed } = understand(q, await asker.ask(best.shard, { kind: 'trace', doc: best.doc }))
    this.corrected = corrected
    if (this.completions) await this.count(completed)
  }

  /** A guess that saves a round: a shard names any other term that it needs. Counting finds that of a completed word. */
  private likelyTerms(completing: boolean): string[] {
    const { q, prefix } = this.request
    return queryWords(q).flatMap(({ word, end }) => {
      const isTyped = end === q.length && prefix !== 'none'
      return isTyped && completing && this.order === 'count' ? [] : [termOf(word, isTyped || prefix === 'all')]
    })
  }

  private async count(completed: Understanding['completed']): Promise<Count> {
    const { q, filter, join, completions, prefix, syntax, typos } = this.request
    const isShort = completed?.text === q && !completed.typos && q.length <= SHORT_PREFIX && !filter && !join
    const key = isShort ? [q, completions, this.order, prefix, syntax, typos].join() : undefined
    const count = this.summaries.get(key ?? '') ?? (await this.countOnShards(completed))
    if (key) this.summaries.set(key, count)
    if (count.completions) {
      this.completions = count.completions
      this.understanding.completed = completed
      this.asker.know(...count.completions.holders)
    }
    return count
  }

  private async countOnShards(completed: Understanding['completed']): Promise<Count> {
    const shards = await this.asker.askAll({ kind: 'count', fuzzy: false, completed })
    const count = { total: sum(shards, ({ total }) => total), needsTypos: shards.every(({ needsTypos }) => needsTypos) }
    const lists = shards.flatMap(({ completions }) => completions ?? [])
    if (lists.length === 0) return count
    const holders: Completions['holders'] = [lists[0].holders[0], sum(lists, (list) => list.holders[1])]
    const merged = mergeCompletions(lists, this.request.completions, this.order)
    return { ...count, completions: { stem: lists[0].stem, holders, ...merged } }
  }

  private turnTaking(limit: number): TurnTaking {
    return new TurnTaking(this.asker, this.understanding, this.completions?.words ?? [], limit, this.readsDocuments)
  }

  /** Where the shards' lists do not prove the commonest values, a second round fetches all. */
  private async facets(shards: Refinements[], asked: number): Promise<SearchResult['facets']> {
    const merged = Object.keys(shards[0].facets).map((field): [string, FacetValue[] | undefined] => [
      field,
      provenValues(
        shards.map(({ facets }) => facets[field]),
        asked,
        this.request.facetLimit,
      ),
    ])
    if (merged.every(([, values]) => values)) return Object.fromEntries(merged) as SearchResult['facets']
    const part = { kind: 'rank' as const, ...this.understanding, words: [], best: 0, facetLimit: ALL_VALUES }
    return this.facets((await this.asker.askAll(part)) as Refinements[], ALL_VALUES)
  }

  private async answer(chosen: Chosen[], turns: TurnTaking): Promise<CompleteResult> {
    const { stem = '', words = [], wordCount = 0 } = this.completions ?? {}
    const spelledBy = (this.readsDocuments ? words : []).flatMap(({ key }): Chosen[] => {
      const holder = chosen.find(({ completion }) => completion === key) ?? turns.bestOf(key)
      return holder ? [{ ...holder, completion: key }] : []
    })
    const { hits, spellings } = await this.show(chosen, spelledBy)
    const result: CompleteResult = {
      version: this.version,
      total: this.total,
      totalCompletions: wordCount,
      tookMs: Math.round((performance.now() - this.started) * 1000) / 1000,
      completions: words.map(({ key, count }) => ({
        word: shown(key),
        text: stem + (spellings.get(key) ?? shown(key)),
        count,
      })),
      hits,
    }
    if (this.corrected !== undefined) result.corrected = this.corrected
    return result
  }

  /** Each shard reads the documents that it holds. */
  private async show(
    chosen: Chosen[],
    spelledBy: Chosen[],
  ): Promise<{ hits: Hit[]; spellings: Map<Key, string | null> }> {
    const { asker, request } = this
    const spellings = new Map<Key, string | null>()
    const hits = chosen.map((found) => bareHit(found.id, found, request.asOf === undefined ? undefined : found.birth))
    if (!this.readsDocuments && !request.highlight) return { hits, spellings }
    const jsons: string[] = []
    keepJsons(hits, jsons)
    await asker.session.withEach(async (number) => {
      const ranks = [...chosen.keys()].filter((rank) => chosen[rank].shard === number)
      const words = spelledBy.filter(({ shard }) => shard === number) as Required<Chosen>[]
      if (ranks.length + words.length === 0) return
      const showing = await asker.ask(number, {
        kind: 'show',
        ...this.understanding,
        docs: ranks.map((rank) => chosen[rank].doc),
        spellings: words.map(({ doc, completion }) => [doc, completion]),
      })
      for (const [at, { json, ...marks }] of showing.hits.entries()) {
        Object.assign(hits[ranks[at]], { document: JSON.parse(json) }, marks)
        jsons[ranks[at]] = json
      }
      for (const [at, { completion }] of words.entries()) spellings.set(completion, showing.spellings[at])
    })
    return { hits, spellings }
  }
}
