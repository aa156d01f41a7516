import { z } from 'zod'
import { HalfwordError } from '../errors.js'
import { checkedJson } from '../input/index.js'
import { parseKeepingDigits } from '../query/present/projection.js'
import { parse } from '../schema/parse.js'
import {
  type ChangesParams,
  type CompleteParams,
  changesSchema,
  completeSchema,
  type FacetParams,
  facetSchema,
  MAX_FILTER_LENGTH,
  type SearchParams,
  searchSchema,
} from '../schema/queries.js'
import type {
  BlockStats,
  ChangesResult,
  CompleteResult,
  Description,
  Document,
  FacetResult,
  LoadReport,
  SearchResult,
  Stats,
  WriteResult,
} from '../schema/results.js'
import type { Settings } from '../schema/settings.js'
import { ask, type QueryOptions } from './ask.js'
import type { Catalogue } from './catalogue.js'
import { changesSince } from './changes.js'
import { type LoadInput, type LoadOptions, toInputs, toJob } from './inputs.js'
import { checkedSettings, definedSettings, Load } from './load.js'
import type { OpenIndex } from './open-index.js'
import { openSnapshot } from './snapshot.js'
import { describeBlocks, describeFields, describeIndex } from './stats.js'
import { exportedLines } from './stored-documents.js'
import type { Write } from './write-queue.js'
import { deleting, deletingUnchanged, deletingWhere, idsWhere, patching, putting, serialise } from './writes.js'

/** A number is taken by its digits. */
export type Id = string | number | bigint
/** Objects merge, null removes a field, and all else replaces it. */
export type Patch<T> = {
  [Field in keyof T]?: (T[Field] extends unknown[] ? T[Field] : T[Field] | Patch<T[Field]>) | null
}

const idSchema = z.union([z.string(), z.number(), z.bigint()], 'expected a string or a number').transform(String)
const deletionSchema = z.strictObject({
  ids: z.array(idSchema).optional(),
  filter: z
    .string()
    .max(MAX_FILTER_LENGTH)
    .regex(/\S/, 'expected a filter; an empty one would delete everything')
    .optional(),
})
const toId = (id: unknown): string => parse(z.object({ id: idSchema }), { id }, 'argument').id

type CheckedDeletion = { ids: string[] } | { filter: string }

export function toDeletion(which: object): CheckedDeletion {
  const { ids, filter } = parse(deletionSchema, Array.isArray(which) ? { ids: which } : which, 'parameter')
  if (ids !== undefined && filter === undefined) return { ids }
  if (filter !== undefined && ids === undefined) return { filter }
  throw new HalfwordError('invalid_parameter', 'Give either "ids" or "filter" to say what to delete.')
}

/**
 * A named collection of documents of type `T`. Every write is atomic, and resolves once it is durable
 * and visible to the next query.
 *
 * @example
 * const books = db.index<Book>('books')
 * await books.add([{ id: '1', title: 'Managing Gigabytes' }])
 * const { completions, hits } = await books.complete({ q: 'managing gig' })
 */
export class Index<T extends object = Document> {
  readonly name: string
  readonly #catalogue: Catalogue

  /** @internal */
  constructor(catalogue: Catalogue, name: string) {
    this.#catalogue = catalogue
    this.name = name
  }

  /** The latest version. Each write makes the next. */
  get version(): number {
    return this.#open().state.version
  }

  /** How many documents there are. */
  get size(): number {
    return this.#open().state.revisions.liveCount
  }

  /** @internal */
  async count(): Promise<{ version: number; documents: number }> {
    return { version: this.version, documents: this.size }
  }

  get settings(): Settings {
    return definedSettings(this.#open().state.store.manifest.settings)
  }

  /** One keystroke of a search box: completions with their counts, and their best hits in turn. */
  async complete(params: CompleteParams = {}, options?: QueryOptions): Promise<CompleteResult<T>> {
    const request = parse(completeSchema, params, 'parameter')
    return ask(this.#catalogue, this.name, { kind: 'complete', request }, options) as Promise<CompleteResult<T>>
  }

  /** A page of results: hits in rank order, with facet counts. */
  async search(params: SearchParams = {}, options?: QueryOptions): Promise<SearchResult<T>> {
    const request = parse(searchSchema, params, 'parameter')
    return ask(this.#catalogue, this.name, { kind: 'search', request }, options) as Promise<SearchResult<T>>
  }

  /** The values of a facet among the hits, completed as `value` is typed. */
  async facet(field: string, params: FacetParams = {}, options?: QueryOptions): Promise<FacetResult> {
    const request = parse(facetSchema, params, 'parameter')
    return ask(this.#catalogue, this.name, { kind: 'facet', field, request }, options) as Promise<FacetResult>
  }

  /** What can be searched, filtered and sorted on. */
  async describe(): Promise<Description> {
    return { name: this.name, ...describeFields(this.#open().state) }
  }

  /** The document with this id, as it was given. */
  async get(id: Id): Promise<T | undefined> {
    const { revisions, reader } = this.#open().state
    const doc = revisions.find(typeof id === 'string' ? id : toId(id))
    if (doc === -1) return undefined
    const json = reader.json(doc)
    return parseKeepingDigits(json) as T
  }

  /** Adds documents, overwriting those with the same id. */
  async add(documents: T[]): Promise<WriteResult> {
    return this.addJson(serialise(documents))
  }

  /** @internal Takes valid one-line JSON, so that numbers keep the digits they came with. */
  async addJson(jsons: string[]): Promise<WriteResult> {
    const { environment } = this.#catalogue
    const write = putting(jsons, environment.shard)
    if (write.bytes <= environment.tuning.bulkBytes) return this.#write(write)
    const { writer } = this.#open()
    async function* lines(): AsyncGenerator<Uint8Array> {
      for (let at = 0; at < jsons.length; at += 256) yield Buffer.from(`${jsons.slice(at, at + 256).join('\n')}\n`)
    }
    const job = toJob({ format: 'jsonl', encoding: 'utf-8' })
    // Spooled in its turn, so that it keeps its place among writes that are not awaited.
    const { version, count } = await this.#catalogue.track(() =>
      writer.loadInTurn((finish) =>
        Load.prepare(environment, [{ name: 'documents', stream: lines() }], job, undefined, finish),
      ),
    )
    return { version, count }
  }

  /** @internal Like `add`, for a stream of any length. Unlike `load`, it never touches the settings. */
  async addStream(name: string, stream: AsyncIterable<Uint8Array>, options: LoadOptions): Promise<WriteResult> {
    const { environment } = this.#catalogue
    const { version, count } = await this.#catalogue.track(() =>
      Load.prepare(environment, [{ name, stream }], toJob(options), this.settings, (load) =>
        this.#open().writer.loadInTurn((finish) => finish(load)),
      ),
    )
    return { version, count }
  }

  /** Changes some fields of a document. */
  async patch(id: Id, changes: Patch<T>): Promise<WriteResult> {
    return this.patchJson(toId(id), checkedJson(changes))
  }

  /** @internal */
  async patchJson(id: string, json: string): Promise<WriteResult> {
    return this.#write(patching(id, json))
  }

  /** Deletes by id, or all that pass a filter. `count` is how many there were. */
  async delete(which: Id[] | { ids: Id[] } | { filter: string }): Promise<WriteResult> {
    const deletion = toDeletion(which)
    return this.#write('ids' in deletion ? deleting(deletion.ids) : deletingWhere(deletion.filter))
  }

  /** @internal What `delete` would delete now, as the arguments of `deleteUnchanged`. */
  resolveDeletion(deletion: CheckedDeletion): { ids: string[]; unchangedSince?: number } {
    const { state } = this.#open()
    return 'ids' in deletion ? deletion : { ids: idsWhere(state, deletion.filter), unchangedSince: state.version }
  }

  /** @internal Spares the documents that were written after version `since`. */
  async deleteUnchanged(ids: string[], since: number | undefined): Promise<WriteResult> {
    return this.#write(since === undefined ? deleting(ids) : deletingUnchanged(ids, since))
  }

  /** Adds a whole file, or any number of documents, on all workers. It is all or nothing. */
  async load(input: LoadInput<T>, options?: LoadOptions): Promise<LoadReport> {
    this.#open()
    return this.#catalogue.track(() => this.#catalogue.load(this.name, toInputs(input), toJob(options)))
  }

  /** Replaces the settings. If that means reindexing, queries are answered under the old ones meanwhile. */
  async configure(settings: Settings): Promise<WriteResult> {
    return this.configureShard(settings, undefined)
  }

  /** @internal See `LoadOptions.emptyAt`. */
  async configureShard(settings: Settings, emptyAt: number | undefined): Promise<WriteResult> {
    const checked = checkedSettings(settings)
    return this.#catalogue.track(() => this.#open().writer.configure(checked, emptyAt))
  }

  /** What was added, updated and deleted after a version. */
  async changes(params: ChangesParams): Promise<ChangesResult> {
    return changesSince(this.#open().state, parse(changesSchema, params, 'parameter'))
  }

  async stats(): Promise<Stats> {
    return describeIndex(() => this.#open().state, this.#catalogue.environment.tuning)
  }

  /** The size and fill of each block. */
  async blocks(): Promise<BlockStats[]> {
    return describeBlocks(this.#open().state)
  }

  /** Rebuilds the index from its stored documents, as small as a fresh load. That also repairs damaged postings. */
  async compact(): Promise<WriteResult> {
    return this.#catalogue.track(() => this.#open().writer.compact())
  }

  /** Resolves once all writes are flushed and no maintenance is due. Durability never depends on it. */
  async idle(): Promise<void> {
    return this.#catalogue.track(() => this.#open().writer.idle())
  }

  /** All documents of one version as JSON Lines, in chunks of whole lines. `load` takes them back. */
  async *export(): AsyncGenerator<string> {
    const { environment } = this.#catalogue
    this.#catalogue.checkOpen()
    this.#catalogue.checkExists(this.name)
    const { state } = openSnapshot(environment, this.#catalogue.directoryOf(this.name))
    environment.pins.count++
    try {
      yield* exportedLines(state)
    } finally {
      environment.pins.count--
      state.close()
    }
  }

  #open(): OpenIndex {
    this.#catalogue.checkOpen()
    return this.#catalogue.get(this.name)
  }

  #write(write: Write): Promise<WriteResult> {
    return this.#catalogue.track(() => this.#open().writer.queue.write(write))
  }
}

/** @internal What a server reads of an index. On a shard, that is gathered from all. */
export type ServedIndex = Pick<
  Index,
  | 'name'
  | 'settings'
  | 'count'
  | 'complete'
  | 'search'
  | 'facet'
  | 'describe'
  | 'changes'
  | 'stats'
  | 'blocks'
  | 'compact'
> & { get(id: string): Promise<Document | undefined> }
