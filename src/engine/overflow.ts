/** When keystrokes come faster than the event loop answers them, the query workers take some. */
import { MessageChannel, type MessagePort } from 'node:worker_threads'
import type { Question } from './answer.js'
import { now } from './deadline.js'
import type { Location } from './open-index.js'
import type { QueryPool } from './query-pool.js'
import type { Spilled } from './query-worker.js'

/** So many queries in one turn of the event loop make a crowd. It must last a while, for workers start cold. */
const CROWD = 3
const CROWDED_MS = 250
const DISPERSED_MS = 100
/** Enough to keep a worker busy while the event loop answers a few itself. */
const BACKLOG = 8
/** After this long, as behind a costly query or a cold block, the event loop answers after all. */
const PATIENCE_MS = 50
/** Lines are opened anew this often, which keeps their threads from ending as idle. */
const LEASE_MS = 20_000

/** A channel to one worker, past the pool's queue. It answers in order. */
class Line {
  isOpen = false
  private readonly port: MessagePort
  private readonly waiting: ((json?: string) => void)[] = []
  private sent = 0
  /** The worker counts here what it has answered, since its messages are seen only in the next turn. */
  private readonly done = new Int32Array(new SharedArrayBuffer(4))

  constructor(pool: QueryPool) {
    const { port1, port2 } = new MessageChannel()
    this.port = port1
    port1.on('message', (json: string | undefined) => this.waiting.shift()?.(json))
    port1.on('close', () => this.close()).unref()
    pool.attach(port2, this.done).then(
      () => {
        this.isOpen = true
      },
      () => this.close(),
    )
  }

  get hasRoom(): boolean {
    return this.isOpen && this.sent - Atomics.load(this.done, 0) < BACKLOG
  }

  send(question: Question, index: Location): Promise<string | undefined> {
    this.sent++
    this.port.postMessage({ question, index, until: now() + PATIENCE_MS } satisfies Spilled)
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, PATIENCE_MS, undefined)
      this.waiting.push((json) => {
        clearTimeout(timer)
        resolve(json)
      })
    })
  }

  close(): void {
    this.isOpen = false
    this.port.close()
    for (const settle of this.waiting.splice(0)) settle()
  }
}

export class Overflow {
  private readonly pool: QueryPool
  private lines: Line[] = []
  private leasedAt = Number.NEGATIVE_INFINITY
  private inThisTurn = 0
  private crowd = { from: 0, to: Number.NEGATIVE_INFINITY }

  constructor(pool: QueryPool) {
    this.pool = pool
  }

  /** Counts a query, and says whether there is a crowd to share out. */
  isCrowded(): boolean {
    if (this.inThisTurn++ === 0) setImmediate(() => this.endTurn())
    return this.crowd.to - this.crowd.from > CROWDED_MS && performance.now() - this.crowd.to < DISPERSED_MS
  }

  /** Resolves to the answer as JSON. If it does not, for whatever reason, the caller must answer. */
  offer(question: Question, index: Location): Promise<string | undefined> | undefined {
    if (this.pool.load > 0) return undefined
    if (performance.now() - this.leasedAt > LEASE_MS) this.lease()
    return this.lines.find((line) => line.hasRoom)?.send(question, index)
  }

  private endTurn(): void {
    const time = performance.now()
    if (this.inThisTurn >= CROWD)
      this.crowd = { from: time - this.crowd.to < DISPERSED_MS ? this.crowd.from : time, to: time }
    this.inThisTurn = 0
  }

  private lease(): void {
    for (const line of this.lines) line.close()
    this.lines = Array.from({ length: this.pool.workers }, () => new Line(this.pool))
    this.leasedAt = performance.now()
  }
}
