/** The workers of a bulk load at work: each indexes a stretch of the input, and what it delivers is written here. */
import { MessageChannel } from 'node:worker_threads'
import { type Delivery, parcelsOf, type ShareResult } from '../build/courier.js'
import type { ShareTask } from '../build/index-share.js'
import type { Pool } from '../build/pool.js'
import { MB } from '../build/tuning.js'
import { sum } from '../codec/arrays.js'
import type { Rows } from '../codec/segment.js'
import type { Draft, WrittenPages } from '../store/draft.js'
import type { BlockEntry, RunEntry } from '../store/manifest.js'
import type { Propagation } from '../store/propagation.js'
import { Mutex } from './turns.js'

/** Of output. The disk then works while the workers do, and little is left for the commit. */
export const SYNC_AHEAD_BYTES = 8 * MB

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
  /** Once all its segments are there. The worker may still be flushing its postings. */
  read: Promise<ShareResult>
  finished: Promise<ShareResult>
}

export type CommonTask = Omit<ShareTask, 'from' | 'to' | 'port'>

export class Filling {
  private readonly size: number
  private done = 0
  private unsynced = 0
  /** Shares from this one on are pointless: an earlier one has failed. */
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

  /** Shares are numbered in the order of the input. */
  start(index: number, from: number, to: number): Share {
    const gathered: Yield = { runs: [], segments: [] }
    let announce: (result: ShareResult) => void
    let read = 0
    const announced = new Promise<ShareResult>((resolve) => {
      announce = resolve
    })
    const finished = this.run(index, from, to, async (delivery) => {
      await this.store(gathered, delivery)
      this.done += delivery.read - read
      read = delivery.read
      this.onProgress?.({ done: this.done, total: this.size })
      if (delivery.result && index < this.stopFrom) announce(delivery.result)
    })
    return { ...gathered, finished, read: Promise.race([announced, finished]) }
  }

  private async run(
    index: number,
    from: number,
    to: number,
    receive: (delivery: Delivery) => Promise<void>,
  ): Promise<ShareResult> {
    const { port1, port2: port } = new MessageChannel()
    const inOrder = new Mutex()
    const failures: unknown[] = []
    port1.on('message', (delivery: Delivery) => {
      void inOrder.run(async () => {
        await receive(delivery).catch((error) => {
          failures.push(error)
          this.stopFrom = 0
        })
        port1.postMessage(index < this.stopFrom)
      })
    })
    try {
      const result = await this.pool.run('indexShare', { ...this.task, from, to, port }, [port])
      if (failures.length > 0) throw failures[0]
      if (result.invalid > 0 && !this.task.skipInvalid) this.stopFrom = Math.min(this.stopFrom, index)
      return result
    } catch (error) {
      this.stopFrom = Math.min(this.stopFrom, index)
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
