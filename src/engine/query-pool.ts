import { Threads } from '../build/threads.js'
import { HalfwordError } from '../errors.js'
import type { QueryTask } from './query-worker.js'

/** Queries that may wait for each worker. As many more may if they are plain keystrokes. */
const QUEUE_A_WORKER = 8

/** The threads for costly queries, behind a bounded queue. */
export class QueryPool {
  readonly workers: number
  readonly threads: Threads
  /** Queries running or waiting. */
  load = 0
  private readonly cacheBytes: number

  /** The workers share out `cacheBytes`. */
  constructor(workers: number, cacheBytes: number) {
    this.workers = workers
    this.cacheBytes = cacheBytes / workers
    this.threads = new Threads('#query-worker', workers)
  }

  /** Resolves to the answer as JSON. */
  async run(task: Omit<QueryTask, 'cacheBytes'>, isPlain: boolean): Promise<string> {
    if (this.load >= this.workers * QUEUE_A_WORKER * (isPlain ? 2 : 1)) {
      throw new HalfwordError('overloaded', 'Too many costly queries are waiting. Try again shortly.')
    }
    this.load++
    try {
      return (await this.threads.run({ ...task, cacheBytes: this.cacheBytes })) as string
    } finally {
      this.load--
    }
  }

  close(): Promise<void> {
    return this.threads.close()
  }
}
