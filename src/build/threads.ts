import { createRequire } from 'node:module'
import type { ResourceLimits, Transferable } from 'node:worker_threads'
import type { Piscina } from 'piscina'
import { HalfwordError } from '../errors.js'
import type { Outcome } from './outcome.js'

const IDLE_MS = 60_000

/** A piscina pool that starts on first need, and whose tasks fail with our own errors. */
export class Threads {
  private readonly entry: string
  private readonly size: number
  private readonly resourceLimits: ResourceLimits | undefined
  private piscina: Promise<Piscina> | undefined
  private started: Piscina | undefined
  private running = 0
  /** Settles once every pool so far has ended. */
  private ended = Promise.resolve()

  /** `entry` is a name under "imports" in package.json. */
  constructor(entry: string, size: number, resourceLimits?: ResourceLimits) {
    this.entry = entry
    this.size = size
    this.resourceLimits = resourceLimits
  }

  get isRunning(): boolean {
    return (this.started?.threads.length ?? 0) > 0
  }

  /** `kill` ends the thread that has the task. */
  async run(task: unknown, transferList: Transferable[] = [], kill?: AbortSignal): Promise<unknown> {
    this.running++
    try {
      return valueOfOutcome(await (await this.start()).run(task, { transferList: transferList as never, signal: kill }))
    } finally {
      this.running--
    }
  }

  /** Ends the threads if none has a task. Only that gives back the memory of their kernels. */
  async retire(): Promise<void> {
    if (this.running === 0) await this.close()
  }

  /** @internal For tests of what happens when workers die. */
  async kill(): Promise<void> {
    await Promise.all((await this.start()).threads.map((thread) => thread.terminate()))
  }

  async close(): Promise<void> {
    const { piscina } = this
    this.piscina = undefined
    const destroyed = piscina?.then((pool) => pool.destroy())
    this.ended = Promise.allSettled([this.ended, destroyed]).then(() => {})
    await this.ended
  }

  private start(): Promise<Piscina> {
    this.piscina ??= import('piscina').then(({ Piscina }) => {
      const piscina = new Piscina({
        filename: createRequire(import.meta.url).resolve(this.entry),
        minThreads: 0,
        maxThreads: this.size,
        idleTimeout: IDLE_MS,
        atomics: 'disabled',
        recordTiming: false,
        resourceLimits: this.resourceLimits,
        // Flags meant for the main script, such as --eval or --input-type, would keep a worker from starting.
        execArgv: [],
      })
      this.started = piscina
      piscina.on('workerDestroy', () => setImmediate(() => this.failStranded(piscina)))
      // A worker that dies fails its task, and the next task starts another.
      return piscina.on('error', () => {})
    })
    return this.piscina
  }

  /** Tasks that wait when the last thread dies, as one may while it starts, would wait for ever. */
  private failStranded(piscina: Piscina): void {
    if (piscina.threads.length === 0 && piscina.queueSize > 0) void this.close()
  }
}

export function valueOfOutcome(outcome: Outcome): unknown {
  if ('code' in outcome) throw new HalfwordError(outcome.code, outcome.message, { position: outcome.position })
  return outcome.value
}
