/** The heart of a bulk load: sample, reserve, let workers fill the blocks in place, split the few misjudged. */
import { MessageChannel } from 'node:worker_threads'
import { type Delivery, parcelsOf } from '../build/courier.js'
import { LISTED_PROBLEMS, type Problem, type ShareResult } from '../build/index-share.js'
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
import type { Draft, WrittenPages } from '../store/draft.js'
import { KeptDocuments } from '../store/kept.js'
import { type BlockEntry, postingsIn, type RunEntry, rangeOfBlock, totalPostings } from '../store/manifest.js'
import { Propagation } from '../store/propagation.js'
import type { Revisions } from '../store/revisions.js'
import type { Environment } from './environment.js'
import { rewriteBlocks } from './rewrite.js'
import { allFinished, Mutex } from './turns.js'
import { type BlockJob, outgrownBlocks } from './upkeep-plan.js'

/** What a worker's own heap takes. The budget pays for those beyond the first two. */
const WORKER_BYTES = 40 * MB
/** More would not fit the 32-bit offsets of a worker's arena. */
const MOST_WORKER_MEMORY = 1024 * MB
/** After so much input the workers give their memory back, while the documents are registered. */
const RETIRING_BYTES = 32 * MB
/** Registering more documents takes much memory, so it waits for that. */
const MANY_DOCUMENTS = 1_000_000
/** Of output. The disk then works while the workers do, and little is left for the commit. */
const SYNC_AHEAD_BYTES = 8 * MB
/** A load that is this share of the index, or more, has runs as long as they need to be. */
const SEALING_SHARE = 1 / 8

export interface LoadProgress {
  /** Bytes of input indexed, and in all. */
  done: number
  total: number
}

export interface BulkOptions {
  memory: number
  skipInvalid: boolean
  /** If given, only its documents are kept. */
  shard?: Shard
  /** The version at which the rows will be registered, if each keeps its id. Workers then make the segments' tables. */
  birth?: number
  onProgress?: (progress: LoadProgress) => void
}

/** What one worker's stretch of the input gave. Its documents count from 0 until all stretches are done. */
interface Share {
  from: number
  to: number
  read: number
  runs: { block: BlockEntry; run: RunEntry }[]
  segments: { rows: Rows; pages: WrittenPages }[]
}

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
  private kept = 0
  private readonly environment: Environment
  private readonly draft: Draft
  private readonly revisions: Revisions
  private readonly sources: Source[]
  private readonly options: BulkOptions
  private readonly size: number
  private done = 0
  private unsynced = 0
  /** Shares from this one on are pointless: an earlier one has failed. */
  private stopFrom = Number.POSITIVE_INFINITY

  /** `revisions` must be the draft's own: they are changed before anything is committed. */
  constructor(environment: Environment, draft: Draft, revisions: Revisions, sources: Source[], options: BulkOptions) {
    this.environment = environment
    this.draft = draft
    this.revisions = revisions
    this.sources = sources
    this.options = options
    this.size = sum(sources, (source) => source.size)
  }

  /** Adds the sources to the draft. `register` must append the rows to the revisions. */
  run<T>(register: (rows: Rows[]) => T): Promise<T> {
    return this.fill(register).finally(() => this.draft.quiet())
  }

  private async fill<T>(register: (rows: Rows[]) => T): Promise<T> {
    const { draft, revisions } = this
    const { pool, tuning } = this.environment
    const { shares, memoryBytes } = this.divide()
    const propagation = await this.plan(shares.length)
    const started = performance.now()
    const results = await allFinished(shares.map((share, at) => this.indexShare(share, at, memoryBytes, propagation)))
    this.timings.indexingMs = performance.now() - started
    if (this.size >= SYNC_AHEAD_BYTES) draft.syncAhead()
    this.reportProblems(results)
    Object.assign(this.layout, { borrowed: propagation.borrowed, chained: propagation.chained })

    let first = revisions.count
    const postings = this.listRuns(shares, results, first)
    const outgrown = outgrownBlocks(draft.manifest.blocks, tuning)
    if (this.kept > MANY_DOCUMENTS) await pool.threads.retire()
    else if (this.size >= RETIRING_BYTES && outgrown.length === 0) void pool.threads.retire()
    const segments = shares.flatMap((share) => share.segments)
    const since = revisions.version
    const registered = register(segments.map(({ rows }) => rows))
    await draft.recordDeaths(revisions, since)
    for (const { pages, rows } of segments) {
      draft.manifest.segments.push(await draft.describeSegment(pages, first, revisions))
      first += rows.count
    }
    draft.manifest.docs = first
    await this.split(outgrown, postings)
    return registered
  }

  private divide(): { shares: Share[]; memoryBytes: number } {
    const { tuning } = this.environment
    const budget = this.options.memory * MB
    const count = workersFor(this.environment, this.size, this.options.memory)
    const edge = (at: number): number => Math.floor((this.size * at) / count)
    const memory = (tuning.loadBytes ?? budget - Math.max(0, count - 2) * WORKER_BYTES) / count
    return {
      shares: Array.from({ length: count }, (_, at) => ({
        from: edge(at),
        to: edge(at + 1),
        read: 0,
        runs: [],
        segments: [],
      })),
      memoryBytes: Math.min(memory, MOST_WORKER_MEMORY),
    }
  }

  /** Samples the input, cuts the blocks that it would overfill, and reserves space. */
  private async plan(workers: number): Promise<Propagation> {
    const { environment, draft, sources } = this
    const { pool, tuning } = environment
    const { blocks, settings } = draft.manifest
    const task = {
      sources,
      tuning,
      layout: layoutOf(settings),
      lows: blocks.map(({ low }) => low),
      postings: totalPostings(blocks),
      shards: this.options.shard?.count ?? 1,
    }
    const [plan] = await allFinished([pool.run('planLoad', task), ...pool.warm(workers - 1)])
    const { lows, bytes, samplingMs } = plan as NonNullable<typeof plan>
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
    return new Propagation(draft.postingsSpace, draft.manifest.blocks, bytes)
  }

  private async indexShare(
    share: Share,
    index: number,
    memoryBytes: number,
    propagation: Propagation,
  ): Promise<ShareResult> {
    const { environment, draft, sources } = this
    const { port1, port2: port } = new MessageChannel()
    const inOrder = new Mutex()
    const failures: unknown[] = []
    port1.on('message', (delivery: Delivery) => {
      void inOrder.run(async () => {
        await this.store(share, delivery, propagation).catch((error) => {
          failures.push(error)
          this.stopFrom = 0
        })
        port1.postMessage(index < this.stopFrom)
      })
    })
    const { blocks, settings } = draft.manifest
    const { skipInvalid, shard, birth } = this.options
    const dealing = shard && { shard, version: draft.manifest.version }
    const task = {
      sources,
      dealing,
      // A shard's rows have places, which depend on the shares before.
      birth: shard ? undefined : birth,
      from: share.from,
      to: share.to,
      port,
      memoryBytes,
      skipInvalid,
      tuning: environment.tuning,
    }
    try {
      const result = await environment.pool.run(
        'indexShare',
        { ...task, layout: layoutOf(settings), lows: blocks.map(({ low }) => low) },
        [port],
      )
      if (failures.length > 0) throw failures[0]
      if (result.invalid > 0 && !skipInvalid) this.stopFrom = Math.min(this.stopFrom, index)
      return result
    } catch (error) {
      this.stopFrom = Math.min(this.stopFrom, index)
      throw error
    } finally {
      port1.close()
      await inOrder.run(async () => {})
    }
  }

  private async store(share: Share, delivery: Delivery, propagation: Propagation): Promise<void> {
    const { read, segment, group } = delivery
    const { draft } = this
    const { blocks } = draft.manifest
    if (segment)
      share.segments.push({ rows: segment.rows, pages: await draft.writePages(segment.pages, segment.table) })
    if (group) {
      for (const block of group.blocks) propagation.cover(blocks[block], group.inputBytes / this.size)
      const placed = propagation.placeAll(
        group.runs.map((run) => ({ block: blocks[run.block], bytes: run.bytes.length })),
      )
      for (const [at, run] of group.runs.entries())
        share.runs.push({ block: blocks[run.block], run: await draft.writeRun(run, placed[at]) })
    }
    this.done += read - share.read
    this.unsynced += sum(parcelsOf(delivery), ({ bytes }) => bytes.length)
    if (this.unsynced >= SYNC_AHEAD_BYTES) {
      this.unsynced = 0
      draft.syncAhead()
    }
    share.read = read
    this.options.onProgress?.({ done: this.done, total: this.size })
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

  /** Gives the runs their document numbers and their places in their blocks. Returns their postings. */
  private listRuns(shares: Share[], results: ShareResult[], first: number): number {
    const postings = sum(shares, ({ runs }) => sum(runs, ({ run }) => run.postings))
    const sealed = postings >= SEALING_SHARE * totalPostings(this.draft.manifest.blocks)
    shares.forEach(({ runs, segments }, at) => {
      for (const { block, run } of runs) {
        run.first += first + this.kept
        run.end += first + this.kept
        run.sealed ||= sealed
        block.runs.push(run)
      }
      this.layout.runs += runs.length
      for (const { rows } of segments) rows.places &&= rows.places.map((place) => place + this.count)
      this.count += results[at].records
      this.kept += results[at].docs
    })
    return postings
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
