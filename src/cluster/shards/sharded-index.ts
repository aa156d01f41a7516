/** An index whose documents are dealt over shards, with the face of a whole one. */
import { sum } from '../../codec/arrays.js'
import type { QueryOptions } from '../../engine/ask.js'
import { pageOfChanges } from '../../engine/changes.js'
import type { Database } from '../../engine/database.js'
import { pendingVersion, VERSION_WAIT_MS } from '../../engine/open-index.js'
import type { ServedIndex } from '../../engine/search-index.js'
import { parseKeepingDigits } from '../../query/present/projection.js'
import { completionOrderOf } from '../../query/query.js'
import { parse } from '../../schema/parse.js'
import {
  type ChangesParams,
  type CompleteParams,
  changesSchema,
  completeSchema,
  type FacetParams,
  facetSchema,
  type SearchParams,
  type SearchRequest,
  searchSchema,
} from '../../schema/queries.js'
import type {
  BlockStats,
  ChangesResult,
  CompleteResult,
  Description,
  Document,
  FacetResult,
  SearchResult,
  Stats,
  WriteResult,
} from '../../schema/results.js'
import type { Settings } from '../../schema/settings.js'
import { shardOf } from '../../store/dealing.js'
import type { Follower } from '../follower.js'
import { type Count, GatheredQuery } from './gathered-query.js'
import { type IndexCut, Knowledge, PartsAsker } from './parts-asker.js'
import type { Session, Sessions } from './session.js'
import { countWords, mergeChanges, mergeDescriptions, mergeStats } from './totals.js'

const MOST_SUMMARIES = 2000
const NO_FACTS = { terms: [], paths: [] }
const DEFAULTS = searchSchema.parse({})

/** What this node has gathered of an index at one version. */
export interface Gathered {
  key: string
  knowledge: Knowledge
  summaries: Map<string, Count>
  description?: Description
  /** The distinct words of all shards, counted when theirs added up to `key`. */
  words?: { key: number; count: number }
}

export interface Gathering {
  db: Database
  follower: Follower
  sessions: Sessions
  /** By the name of the index. */
  gathered: Map<string, Gathered>
}

export class ShardedIndex implements ServedIndex {
  constructor(
    private readonly gathering: Gathering,
    readonly name: string,
  ) {
    gathering.db.index(name)
  }

  get settings(): Settings {
    return this.gathering.db.index(this.name).settings
  }

  complete(params: CompleteParams = {}, options?: QueryOptions): Promise<CompleteResult> {
    return this.query(parse(completeSchema, params, 'parameter'), options, (query) => query.complete())
  }

  search(params: SearchParams = {}, options?: QueryOptions): Promise<SearchResult> {
    return this.query(parse(searchSchema, params, 'parameter'), options, (query) => query.search())
  }

  facet(field: string, params: FacetParams = {}, options?: QueryOptions): Promise<FacetResult> {
    const { value, limit, ...matching } = parse(facetSchema, params, 'parameter')
    return this.query(matching, options, (query) => query.facet(field, value, limit))
  }

  count(): Promise<{ version: number; documents: number }> {
    return this.atLatest((session, cut) => this.countAt(session, cut))
  }

  describe(): Promise<Description> {
    return this.atLatest(async (session, cut) => {
      const gathered = this.gatheredAt(cut, undefined)
      if (gathered.description) return gathered.description
      const [shards, count] = await Promise.all([session.askAll(cut, { kind: 'describe' }), this.countAt(session, cut)])
      gathered.description = { ...mergeDescriptions(shards), ...count }
      return gathered.description
    })
  }

  async get(id: string): Promise<Document | undefined> {
    const json = await this.json(id)
    return json === null ? undefined : parseKeepingDigits(json)
  }

  json(id: string): Promise<string | null> {
    return this.atLatest((session, cut) =>
      session.ask(shardOf(id, session.numbers.length), cut, { kind: 'document', id }),
    )
  }

  /** Those of the documents that pass a filter, and the version at which they do. */
  idsWhere(filter: string): Promise<{ ids: string[]; unchangedSince: number }> {
    return this.atLatest(async (session, cut) => {
      const asker = this.asker(session, cut, { filter })
      await asker.learn(NO_FACTS)
      return { ids: (await asker.askAll({ kind: 'ids' })).flat(), unchangedSince: cut.index.version }
    })
  }

  changes(params: ChangesParams): Promise<ChangesResult> {
    const { since, skip, limit } = parse(changesSchema, params, 'parameter')
    return this.atLatest(async (session, cut) => {
      const shards = await session.askAll(cut, { kind: 'changes', since, most: skip + limit + 1 })
      return pageOfChanges(mergeChanges(shards, since, skip), cut.index.version, limit)
    })
  }

  stats(): Promise<Stats> {
    return this.atLatest(async (session, cut) => {
      const gathered = this.gatheredAt(cut, undefined)
      const [shards, count] = await Promise.all([session.askAll(cut, { kind: 'stats' }), this.countAt(session, cut)])
      const key = sum(shards, ({ words }) => words)
      if (gathered.words?.key !== key) gathered.words = { key, count: await countWords(session, cut) }
      return { ...mergeStats(shards), ...count, words: gathered.words.count }
    })
  }

  blocks(): Promise<BlockStats[]> {
    return this.atLatest(async (session, cut) => (await session.askAll(cut, { kind: 'blocks' })).flat())
  }

  /** Of this node's own files. */
  compact(): Promise<WriteResult> {
    return this.gathering.db.index(this.name).compact()
  }

  private async query<T>(
    { minVersion = 0, ...given }: Partial<SearchRequest>,
    options: QueryOptions | undefined,
    ask: (query: GatheredQuery) => Promise<T>,
  ): Promise<T> {
    const { join, asOf } = given
    if (join) await new ShardedIndex(this.gathering, join.index).reach(0)
    await this.reach(minVersion)
    return this.gathering.sessions.run(async (session) => {
      const cut = this.cutOf(this.name)
      const asker = this.asker(session, cut, given)
      const { summaries } = this.gatheredAt(cut, asOf)
      const order = completionOrderOf(asker.request, this.settings)
      if (join) {
        // Versions of two indexes are unrelated, so only a join of an index with itself goes back in time.
        const inner = { q: join.q ?? '', filter: join.filter, asOf: join.index === this.name ? asOf : undefined }
        const other = this.asker(session, this.cutOf(join.index), inner)
        await other.learn(NO_FACTS)
        asker.joinValues = [...new Set((await other.askAll({ kind: 'values', field: join.on })).flat())]
      }
      return ask(new GatheredQuery(asker, order, summaries))
    }, options)
  }

  private async atLatest<T>(job: (session: Session, cut: IndexCut) => Promise<T>): Promise<T> {
    await this.reach(0)
    return this.gathering.sessions.run((session) => job(session, this.cutOf(this.name)))
  }

  private async countAt(session: Session, cut: IndexCut): Promise<{ version: number; documents: number }> {
    return { version: cut.index.version, documents: (await this.asker(session, cut, {}).learn(NO_FACTS)).count }
  }

  private async reach(version: number): Promise<void> {
    const { follower, db } = this.gathering
    if (await follower.until(() => (follower.versionOf(this.name) ?? -1) >= version, VERSION_WAIT_MS)) return
    throw pendingVersion(version, db.index(this.name).version)
  }

  private cutOf(name: string): IndexCut {
    const { follower, db } = this.gathering
    // Throws if it was dropped meanwhile.
    const version = follower.versionOf(name) ?? db.index(name).version
    return { sequence: follower.sequence, index: { name, version } }
  }

  private asker(session: Session, cut: IndexCut, given: Partial<SearchRequest>): PartsAsker {
    return new PartsAsker(session, cut, { ...DEFAULTS, ...given }, this.gatheredAt(cut, given.asOf).knowledge)
  }

  private gatheredAt({ index }: IndexCut, asOf: SearchRequest['asOf']): Gathered {
    const { gathered, follower } = this.gathering
    const key = `${follower.discontinuity} ${index.version} ${asOf}`
    // One entry for the present and one for the past, so that neither displaces the other.
    const place = asOf === undefined ? index.name : `${index.name} before`
    const known = gathered.get(place)
    if (known?.key === key && !known.knowledge.isFull && known.summaries.size < MOST_SUMMARIES) return known
    const fresh = { key, knowledge: new Knowledge(), summaries: new Map() }
    gathered.set(place, fresh)
    return fresh
  }
}
