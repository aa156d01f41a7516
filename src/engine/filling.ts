/** The workers of a bulk load at work: each indexes a stretch of the input, and what it delivers is written here. */
import { MessageChannel } from 'node:worker_threads'
import { type Delivery, parcelsOf, type ShareResult } from '../build/courier.js'
import { type ShareTask, stepBytesWithin } from '../build/index-share.js'
import type { Pool } from '../build/pool.js'
import { bytesLeft, createStretch, cutOffEnd, type Stretch } from '../build/stretch.js'
import { MB } from '../build/tuning.js'
import { sum } from '../codec/arrays.js'
import type { Rows } from '../codec/segment.js'
import type { Draft, WrittenPages } from '../store/draft.js'
import type { BlockEntry, RunEntry } from '../store/manifest.js'
import type { Propagation } from '../store/propagation.js'
import { Mutex } from './turns.js'

/** Of output. The disk then works while the workers do, and little is left for the commit. */
export const SYNC_AHEAD_BYTES = 8 * MB
/**
 * A worker that is done helps one that has so much left: a part of the usual share, and a multiple of the least.
 * Helping costs one more run in every block. The helper is the quicker, so it takes more than half.
 */
const HELPED_SHARE = 1 / 16
const HELPED_MULTIPLE = 8
const TAKEN_SHARE = 2 / 3

export interface LoadProgress {
  /** Bytes of input indexed, and in all. */
  done: number
  total: number
}

/** What one worker's stretch of the input gave. Its documents count from 0 until all stretches are read. */
interface Yield {
  runs: { block: BlockEntry; run: RunEntry }[]
  segments: { rows: Rows; pages: WrittenPages }[]
}

export interface Share extends Yield {
  stretch: Stretch
  /** Once all its segments are there. The worker may still be flushing its postings. */
  read: Promise<ShareResult>
  finished: Promise<ShareResult>
}

export type CommonTask = Omit<ShareTask, 'stretch' | 'port'>

export class Filling {
  private readonly size: number
  /** In the order of the input. */
  private readonly shares: Share[] = []
  private done = 0
  private unsynced = 0
  /** Shares from this offset on are pointless: an earlier one has failed. */
  private stopFrom = Number.POSITIVE_INFINITY

  constructor(
    private readonly pool: Pool,
    private readonly draft: Draft,
    private readonly propagation: Propagation,
    private readonly task: CommonTask,
    private readonly onProgress: ((progress: LoadProgress) => void) | undefined,
  ) {
    this.size = sum(task.sources, (source) => source.size)
  }

  /**
   * Starts a worker on each stretch between `edges`. Resolves to all the shares that there will be, as soon as a worker
   * has nothing left to do or has failed. The caller must wait for the others.
   */
  async start(edges: number[]): Promise<Share[]> {
    const { memoryBytes, tuning } = this.task
    const workers = edges.length - 1
    const least = Math.max((HELPED_SHARE * this.size) / workers, HELPED_MULTIPLE * tuning.shareBytes)
    const work = async (own: Stretch): Promise<void> => {
      for (let next: Stretch | undefined = own; next; next = this.takeOver(least)) await this.add(next).finished
    }
    const stretches = edges.slice(1).map((to, at) => createStretch(edges[at], to, stepBytesWithin(memoryBytes)))
    await Promise.race(stretches.map(work)).catch(() => {})
    return this.shares
  }

  /** On a shard a share may have to count all the records before it, which would take longer than it saves. */
  private takeOver(leastBytes: number): Stretch | undefined {
    if (this.stopFrom !== Number.POSITIVE_INFINITY || this.task.dealing) return undefined
    const [slowest] = this.shares.map(({ stretch }) => stretch).sort((a, b) => bytesLeft(b) - bytesLeft(a))
    return bytesLeft(slowest) < leastBytes ? undefined : cutOffEnd(slowest, TAKEN_SHARE)
  }

  private add(stretch: Stretch): Share {
    const gathered: Yield = { runs: [], segments: [] }
    let announce: (result: ShareResult) => void
    let read = 0
    const announced = new Promise<ShareResult>((resolve) => {
      announce = resolve
    })
    const finished = this.run(stretch, async (delivery) => {
      await this.store(gathered, delivery)
      this.done += delivery.read - read
      read = delivery.read
      this.onProgress?.({ done: this.done, total: this.size })
      if (delivery.result && stretch.from < this.stopFrom) announce(delivery.result)
    })
    const share = { ...gathered, stretch, finished, read: Promise.race([announced, finished]) }
    this.shares.push(share)
    this.shares.sort((a, b) => a.stretch.from - b.stretch.from)
    return share
  }

  private async run(stretch: Stretch, receive: (delivery: Delivery) => Promise<void>): Promise<ShareResult> {
    const { port1, port2: port } = new MessageChannel()
    const inOrder = new Mutex()
    const failures: unknown[] = []
    port1.on('message', (delivery: Delivery) => {
      void inOrder.run(async () => {
        await receive(delivery).catch((error) => {
          failures.push(error)
          this.stopFrom = 0
        })
        port1.postMessage(stretch.from < this.stopFrom)
      })
    })
    try {
      const result = await this.pool.run('indexShare', { ...this.task, stretch, port }, [port])
      if (failures.length > 0) throw failures[0]
      if (result.invalid > 0 && !this.task.skipInvalid) this.stopFrom = Math.min(this.stopFrom, stretch.from)
      return result
    } catch (error) {
      this.stopFrom = Math.min(this.stopFrom, stretch.from)
      throw error
    } finally {
      port1.close()
      await inOrder.run(async () => {})
    }
  }

  private async store({ runs, segments }: Yield, delivery: Delivery): Promise<void> {
    const { segment, group } = delivery
    const { draft, propagation } = this
    const { blocks } = draft.manifest
    if (segment) segments.push({ rows: segment.rows, pages: await draft.writePages(segment.pages, segment.table) })
    if (group) {
      for (const block of group.blocks) propagation.cover(blocks[block], group.inputBytes / this.size)
      const placed = propagation.placeAll(
        group.runs.map((run) => ({ block: blocks[run.block], bytes: run.bytes.length })),
      )
      for (const [at, run] of group.runs.entries())
        runs.push({ block: blocks[run.block], run: await draft.writeRun(run, placed[at]) })
    }
    this.unsynced += sum(parcelsOf(delivery), ({ bytes }) => bytes.length)
    if (this.unsynced >= SYNC_AHEAD_BYTES) {
      this.unsynced = 0
      draft.syncAhead()
    }
  }
}
