/** The heart of a bulk load: sample, reserve, let workers fill the blocks in place, split the few misjudged. */
import type { Problem, ShareResult } from '../build/courier.js'
import { LISTED_PROBLEMS } from '../build/index-share.js'
import { JoinedSources } from '../build/joined-sources.js'
import { MB } from '../build/tuning.js'
import { sum } from '../codec/arrays.js'
import type { Rows } from '../codec/segment.js'
import { HalfwordError } from '../errors.js'
import type { Source } from '../input/index.js'
import { codeOf } from '../input/limits.js'
import { layoutOf } from '../schema/layout.js'
import type { LoadReport } from '../schema/results.js'
import type { Shard } from '../store/dealing.js'
import type { Draft } from '../store/draft.js'
import { KeptDocuments } from '../store/kept.js'
import { postingsIn, rangeOfBlock, totalPostings } from '../store/manifest.js'
import { Propagation } from '../store/propagation.js'
import type { Revisions } from '../store/revisions.js'
import type { Environment } from './environment.js'
import { type CommonTask, Filling, type LoadProgress, type Share, SYNC_AHEAD_BYTES } from './filling.js'
import { rewriteBlocks } from './rewrite.js'
import { allFinished, Pace } from './turns.js'
import { type BlockJob, outgrownBlocks } from './upkeep-plan.js'

/** What a worker's own heap takes. The budget pays for those beyond the first two. */
const WORKER_BYTES = 40 * MB
/** More would not fit the 32-bit offsets of a worker's arena. */
const MOST_WORKER_MEMORY = 1024 * MB
/** A worker mostly uses more memory than this share of its input or of its budget, whichever is less. */
const TOUCHED_SHARE = 0.4
/** After so much input the workers give their memory back as soon as they are done. */
const RETIRING_BYTES = 32 * MB
/** Registering more documents takes much memory, so it waits until all have. */
const MANY_DOCUMENTS = 1_000_000
/** A load that is this share of the index, or more, has runs as long as they need to be. */
const SEALING_SHARE = 1 / 8

export interface BulkOptions {
  memory: number
  skipInvalid: boolean
  /** If given, only its documents are kept. */
  shard?: Shard
  /** The version at which the rows will be registered, if each keeps its id. Workers then make the segments' tables. */
  birth?: number
  onProgress?: (progress: LoadProgress) => void
}

/** Appends the rows to the revisions. */
type Register<T> = (rows: Rows[]) => Promise<T> | T

/** How many workers a load of so many bytes, within so many MB, keeps busy. */
export function workersFor({ pool, tuning }: Environment, bytes: number, memory: number): number {
  const affordable = Math.max(2, Math.floor((memory * MB) / (3 * WORKER_BYTES)))
  return Math.max(1, Math.min(pool.workers, affordable, Math.floor(bytes / tuning.shareBytes)))
}

export class BulkLoad {
  readonly skipped: LoadReport['skipped'] = { count: 0, records: [] }
  readonly layout: LoadReport['layout'] = { runs: 0, borrowed: 0, chained: 0, splitBlocks: 0, rewrittenShare: 0 }
  readonly timings = { samplingMs: 0, indexingMs: 0 }
  /** With those of other shards. */
  count = 0
  private readonly environment: Environment
  private readonly draft: Draft
  private readonly revisions: Revisions
  private readonly sources: Source[]
  private readonly options: BulkOptions
  private readonly size: number

  /** `revisions` must be the draft's own: they are changed before anything is committed. */
  constructor(environment: Environment, draft: Draft, revisions: Revisions, sources: Source[], options: BulkOptions) {
    this.environment = environment
    this.draft = draft
    this.revisions = revisions
    this.sources = sources
    this.options = options
    this.size = sum(sources, (source) => source.size)
  }

  /** Adds the sources to the draft. */
  run<T>(register: Register<T>): Promise<T> {
    return this.fill(register).finally(() => this.draft.quiet())
  }

  private async fill<T>(register: Register<T>): Promise<T> {
    const { draft, environment } = this
    const workers = workersFor(environment, this.size, this.options.memory)
    const { propagation, edges } = await this.plan(workers)
    const first = this.revisions.count
    const filling = new Filling(environment.pool, draft, propagation, this.task(workers), this.options.onProgress)
    const started = performance.now()
    const shares = await filling.start(edges)
    const listing = this.listRuns(shares, first, started)
    const registering = this.register(shares, listing, register)
    await allFinished<unknown>([listing, registering, ...shares.map(({ read }) => read)])
    Object.assign(this.layout, { borrowed: propagation.borrowed, chained: propagation.chained })
    const { postings, outgrown } = await listing
    await this.split(outgrown, postings)
    return registering
  }

  private memoryOfEach(workers: number): number {
    const { loadBytes } = this.environment.tuning
    const budget = loadBytes ?? this.options.memory * MB - Math.max(0, workers - 2) * WORKER_BYTES
    return Math.min(budget / workers, MOST_WORKER_MEMORY)
  }

  private task(workers: number): CommonTask {
    const { tuning } = this.environment
    const { blocks, settings, version } = this.draft.manifest
    const { skipInvalid, shard, birth } = this.options
    return {
      sources: this.sources,
      layout: layoutOf(settings),
      lows: blocks.map(({ low }) => low),
      memoryBytes: this.memoryOfEach(workers),
      dealing: shard && { shard, version },
      // A shard's rows have places, which depend on the shares before.
      birth: shard ? undefined : birth,
      skipInvalid,
      tuning,
    }
  }

  /** Samples the input, cuts the blocks that it would overfill, and reserves space. */
  private async plan(workers: number): Promise<{ propagation: Propagation; edges: number[] }> {
    const { environment, draft, sources } = this
    const { pool, tuning } = environment
    const { blocks, settings } = draft.manifest
    const task = {
      sources,
      tuning,
      workers,
      layout: layoutOf(settings),
      lows: blocks.map(({ low }) => low),
      postings: totalPostings(blocks),
      shards: this.options.shard?.count ?? 1,
    }
    const stop = new Int32Array(new SharedArrayBuffer(4))
    const planning = pool.run('planLoad', task).finally(() => Atomics.store(stop, 0, 1))
    const touched = Math.floor(TOUCHED_SHARE * Math.min(this.size / workers, this.memoryOfEach(workers)))
    const waiting = Array.from({ length: workers - 1 }, () => pool.run('touchMemory', { bytes: touched, stop }))
    await allFinished<unknown>([planning, ...waiting])
    const { lows, bytes, edges, samplingMs } = await planning
    this.timings.samplingMs = samplingMs
    let next = 0
    const jobs = blocks.map((block, index) => {
      const { high } = rangeOfBlock(blocks, index)
      const start = ++next
      while (next < lows.length && lows[next] < high) next++
      return { block, from: 0, to: block.runs.length, split: lows.slice(start, next) }
    })
    await rewriteBlocks(
      environment,
      draft,
      jobs.filter(({ split }) => split.length > 0),
      this.allDocuments(),
      { workers, slack: 0 },
    )
    return { propagation: new Propagation(draft.postingsSpace, draft.manifest.blocks, bytes), edges }
  }

  /** Takes the place of the first worker to finish, so that its core does not wait for the others' last flushes. */
  private async register<T>(shares: Share[], flushed: Promise<unknown>, register: Register<T>): Promise<T> {
    const { draft, revisions } = this
    const results = await Promise.all(shares.map(({ read }) => read))
    this.reportProblems(results)
    if (sum(results, ({ docs }) => docs) > MANY_DOCUMENTS) {
      await flushed
      await this.environment.pool.threads.retire()
    }
    for (const [at, { segments }] of shares.entries()) {
      for (const { rows } of segments) rows.places &&= rows.places.map((place) => place + this.count)
      this.count += results[at].records
    }
    const segments = shares.flatMap((share) => share.segments)
    const since = revisions.version
    let first = revisions.count
    const registered = await register(segments.map(({ rows }) => rows))
    await draft.recordDeaths(revisions, since)
    const pace = new Pace()
    for (const { pages, rows } of segments) {
      draft.manifest.segments.push(await draft.describeSegment(pages, first, revisions))
      first += rows.count
      if (pace.due) await pace.rest()
    }
    draft.manifest.docs = first
    return registered
  }

  /** The first problem in the order of the input fails the load, whichever worker met its own first. */
  private reportProblems(results: ShareResult[]): void {
    const { skipInvalid } = this.options
    const problems: Problem[] = results.flatMap((result) => result.problems).slice(0, skipInvalid ? LISTED_PROBLEMS : 1)
    const input = new JoinedSources(this.sources)
    try {
      this.skipped.records = input
        .locate(problems.map(({ offset }) => offset))
        .map((place, at) => `${place}: ${problems[at].problem}`)
    } finally {
      input.close()
    }
    this.skipped.count = sum(results, (result) => result.invalid)
    if (problems.length > 0 && !skipInvalid)
      throw new HalfwordError(codeOf(problems[0].problem), this.skipped.records[0])
  }

  /** Once all are written, gives the runs their document numbers and their places in their blocks. */
  private async listRuns(
    shares: Share[],
    firstDoc: number,
    started: number,
  ): Promise<{ postings: number; outgrown: BlockJob[] }> {
    const { pool, tuning } = this.environment
    const { blocks } = this.draft.manifest
    const results = await allFinished(shares.map(({ finished }) => finished))
    this.timings.indexingMs = performance.now() - started
    if (this.size >= SYNC_AHEAD_BYTES) this.draft.syncAhead()
    const postings = sum(shares, ({ runs }) => sum(runs, ({ run }) => run.postings))
    const sealed = postings >= SEALING_SHARE * totalPostings(blocks)
    let first = firstDoc
    for (const [at, { runs }] of shares.entries()) {
      for (const { block, run } of runs) {
        run.first += first
        run.end += first
        run.sealed ||= sealed
        block.runs.push(run)
      }
      this.layout.runs += runs.length
      first += results[at].docs
    }
    const outgrown = outgrownBlocks(blocks, tuning)
    if (this.size >= RETIRING_BYTES && outgrown.length === 0) void pool.threads.retire()
    return { postings, outgrown }
  }

  private async split(jobs: BlockJob[], loaded: number): Promise<void> {
    const { environment, draft } = this
    this.layout.splitBlocks = jobs.length
    this.layout.rewrittenShare = sum(jobs, ({ block }) => postingsIn(block.runs)) / Math.max(1, loaded)
    await rewriteBlocks(environment, draft, jobs, this.allDocuments(), { workers: environment.pool.workers, slack: 0 })
  }

  private allDocuments(): KeptDocuments {
    return new KeptDocuments(this.revisions, 0)
  }
}
