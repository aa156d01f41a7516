import type { LogRecord, Put } from '../codec/log-record.js'
import type { WriteResult } from '../schema/results.js'
import type { IndexFiles } from './files.js'
import type { IndexState } from './state.js'
import { type Mutex, Pace } from './turns.js'

/** A group commit takes no more writes once it holds this much. */
const GROUP_BYTES = 4 * 1024 * 1024

export interface Change {
  puts: (Put & { document: object })[]
  deletes: string[]
  /** The documents of the write that went to other shards. */
  elsewhere?: number
}

export interface Write {
  bytes: number
  /** If so, it starts a group, so that every earlier write is visible to it. */
  readsIndex: boolean
  /** May throw, which refuses this write alone. */
  prepare(state: IndexState, version: number): Change | Promise<Change>
}

export interface WriteTarget {
  readonly state: IndexState
  readonly files: IndexFiles
  /** Held from preparing a group to publishing it. */
  readonly writing: Mutex
  /** Resolves when memory has room for more. */
  admit(): Promise<void>
  published(): void
}

interface Promised<T> {
  resolve(value: T): void
  reject(error: unknown): void
}

type QueuedWrite = Write & Promised<WriteResult>
/** A job that has the index to itself. It settles its own promise. */
type Solo = () => Promise<void>

/** Applies writes in the order they came. Those that arrive during one sync share the next. */
export class WriteQueue {
  private readonly target: WriteTarget
  private readonly waiting: (QueuedWrite | Solo)[] = []
  private draining: Promise<void> | undefined

  constructor(target: WriteTarget) {
    this.target = target
  }

  write(write: Write): Promise<WriteResult> {
    return new Promise((resolve, reject) => this.enqueue({ ...write, resolve, reject }))
  }

  solo<T>(job: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => this.enqueue(() => job().then(resolve, reject)))
  }

  async drained(): Promise<void> {
    while (this.draining) await this.draining
  }

  private enqueue(entry: QueuedWrite | Solo): void {
    this.waiting.push(entry)
    this.draining ??= this.drain()
  }

  private async drain(): Promise<void> {
    // Lets the writes of this same tick join the first group.
    await undefined
    while (this.waiting.length > 0) {
      if (typeof this.waiting[0] === 'function') {
        await (this.waiting.shift() as Solo)()
        continue
      }
      const group = this.takeGroup()
      try {
        await this.target.admit()
        await this.target.writing.run(() => this.commit(group))
      } catch (error) {
        for (const write of group) write.reject(error)
      }
    }
    this.draining = undefined
  }

  private takeGroup(): QueuedWrite[] {
    let count = 0
    for (let bytes = 0; count < this.waiting.length && bytes < GROUP_BYTES; count++) {
      const next = this.waiting[count]
      if (typeof next === 'function' || (count > 0 && next.readsIndex)) break
      bytes += next.bytes
    }
    return this.waiting.splice(0, count) as QueuedWrite[]
  }

  private async commit(group: QueuedWrite[]): Promise<void> {
    const { state, files } = this.target
    const accepted: (LogRecord & Change & { write: QueuedWrite })[] = []
    for (const write of group) {
      try {
        const version = state.version + accepted.length + 1
        accepted.push({ ...(await write.prepare(state, version)), version, write })
      } catch (error) {
        write.reject(error)
      }
    }
    if (accepted.length === 0) return
    await files.append(accepted)
    const pace = new Pace()
    for (const record of accepted) {
      for (const put of record.puts) {
        if (pace.due) await pace.rest()
        state.stage(put, put.document)
      }
      const deleted = state.publish(record)
      record.write.resolve({ version: record.version, count: record.puts.length + (record.elsewhere ?? 0) + deleted })
    }
    this.target.published()
  }
}
