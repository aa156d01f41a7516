import type { Transferable } from 'node:worker_threads'
import type { TaskName, Tasks } from './tasks.js'
import { Threads, valueOfOutcome } from './threads.js'

/** Parsed documents die young, so a small nursery costs no time and saves memory in each worker. */
const NURSERY_MB = 3

type Result<Name extends TaskName> = Awaited<ReturnType<Tasks[Name]>>

/** Runs build tasks on worker threads. With no workers they run in this thread. */
export class Pool {
  readonly workers: number
  readonly threads: Threads

  constructor(workers: number) {
    this.workers = workers
    this.threads = new Threads('#worker', workers, { maxYoungGenerationSizeMb: NURSERY_MB })
  }

  async run<Name extends TaskName>(
    name: Name,
    input: Parameters<Tasks[Name]>[0],
    transferList?: Transferable[],
  ): Promise<Result<Name>> {
    if (this.workers > 0) return (await this.threads.run({ name, input }, transferList)) as Result<Name>
    const { work } = await import('./tasks.js')
    return valueOfOutcome(await work({ name, input })) as Result<Name>
  }

  /** Starts `count` workers that will soon be needed. */
  warm(count: number): Promise<undefined>[] {
    return Array.from({ length: count }, () => this.run('start', undefined))
  }

  close(): Promise<void> {
    return this.threads.close()
  }
}
