import { createRequire } from 'node:module'
import type { Transferable } from 'node:worker_threads'
import type { Piscina } from 'piscina'
import { HalfwordError } from '../errors.js'
import type { Outcome, TaskName, Tasks } from './worker.js'

const IDLE_MS = 30_000
/** Parsed documents die young, so a small nursery costs no time and saves memory in each worker. */
const NURSERY_MB = 8

/** Runs build tasks on worker threads, started on first need. With no workers they run in this thread. */
export class Pool {
  readonly workers: number
  private piscina: Promise<Piscina> | undefined

  constructor(workers: number) {
    this.workers = workers
  }

  async run<Name extends TaskName>(
    name: Name,
    input: Parameters<Tasks[Name]>[0],
    transferList: Transferable[] = [],
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    const outcome: Outcome =
      this.workers === 0
        ? await (await import('./worker.js')).default({ name, input })
        : await (await this.start()).run({ name, input }, { transferList: transferList as never })
    if ('code' in outcome) throw new HalfwordError(outcome.code, outcome.message)
    return outcome.value as Awaited<ReturnType<Tasks[Name]>>
  }

  /** Starts `count` workers that will soon be needed. */
  warm(count: number): Promise<undefined>[] {
    return Array.from({ length: count }, () => this.run('start', undefined))
  }

  async close(): Promise<void> {
    await (await this.piscina)?.destroy()
    this.piscina = undefined
  }

  private start(): Promise<Piscina> {
    this.piscina ??= import('piscina').then(({ Piscina }) => {
      const piscina = new Piscina({
        filename: createRequire(import.meta.url).resolve('#worker'),
        minThreads: 0,
        maxThreads: this.workers,
        idleTimeout: IDLE_MS,
        atomics: 'disabled',
        recordTiming: false,
        resourceLimits: { maxYoungGenerationSizeMb: NURSERY_MB },
      })
      // A worker that dies fails its task, and the pool starts another.
      return piscina.on('error', () => {})
    })
    return this.piscina
  }
}
