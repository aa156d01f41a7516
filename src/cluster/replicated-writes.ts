/** Checks a write here, puts it into the shared log, and answers with what applying it here gave. */
import { randomUUID } from 'node:crypto'
import { setTimeout } from 'node:timers/promises'
import type { Database } from '../engine/database.js'
import { type LoadOptions, toJob } from '../engine/inputs.js'
import { checkedSettings } from '../engine/load.js'
import type { NamedStream, Writes } from '../engine/named-writes.js'
import { OutgoingLoad } from '../engine/outgoing-load.js'
import { toDeletion } from '../engine/search-index.js'
import { HalfwordError } from '../errors.js'
import type { LoadReport, WriteResult } from '../schema/results.js'
import type { Settings } from '../schema/settings.js'
import type { Outcome } from './applier.js'
import { within } from './connection.js'
import { CLUSTER_FORMAT, type Entry, type Operation } from './entries.js'
import type { Follower } from './follower.js'
import type { Shards } from './shards/shards.js'
import type { SharedLog } from './shared-log.js'

/** Outlasts the election of a leader. */
const PATIENCE_MS = 15_000
/** Outlasts a change of servers. */
const RECONNECT_MS = 2000
const CHECK_MS = 200

const unavailable = (message: string, cause: unknown): HalfwordError =>
  new HalfwordError('unavailable', `${message} The cause: ${(cause as Error).message}`, { cause })

export class ReplicatedWrites implements Writes {
  constructor(
    private readonly db: Database,
    private readonly follower: Follower,
    /** Missing while there is no connection. */
    private readonly connected: () => SharedLog | undefined,
    private readonly shards: Shards | undefined,
  ) {}

  create(index: string, settings: Settings): Promise<unknown> {
    // Refuses a bad name.
    this.db.has(index)
    return this.submit({ kind: 'create', index, settings: checkedSettings(settings) })
  }

  async configure(index: string, given: Settings): Promise<WriteResult> {
    const settings = checkedSettings(given)
    return this.submit({ kind: 'configure', index, settings, emptyAt: await this.shards?.emptyAt(index) })
  }

  drop(index: string): Promise<unknown> {
    return this.submit({ kind: 'drop', index })
  }

  add(index: string, jsons: string[]): Promise<WriteResult> {
    return this.submit({ kind: 'add', index, jsons })
  }

  addStream(index: string, input: NamedStream, options: LoadOptions): Promise<WriteResult> {
    return this.withStoredLines(index, input, options, (lines, objects) =>
      this.submit({ kind: 'addLines', index, lines }, objects),
    )
  }

  load(index: string, input: NamedStream, options: LoadOptions): Promise<LoadReport> {
    const { settings, replace } = toJob(options)
    return this.withStoredLines(index, input, options, async (lines, objects, load) => {
      const emptyAt = replace ? undefined : await this.shards?.emptyAt(index)
      return load.amend(await this.submit({ kind: 'load', index, lines, settings, replace, emptyAt }, objects))
    })
  }

  async patch(index: string, document: string, json: string): Promise<WriteResult> {
    await this.shards?.checkPatch(index, document, json)
    return this.submit({ kind: 'patch', index, document, json })
  }

  /** A filter is resolved here: whether a replica knows its fields depends on what that one has purged. */
  async delete(index: string, which: object): Promise<WriteResult> {
    const deletion = toDeletion(which)
    const resolved =
      this.shards && 'filter' in deletion
        ? await this.shards.index(index).idsWhere(deletion.filter)
        : this.db.index(index).resolveDeletion(deletion)
    return this.submit({ kind: 'delete', index, ...resolved })
  }

  private withStoredLines<T>(
    index: string,
    input: NamedStream,
    options: LoadOptions,
    use: (lines: string, objects: Entry['objects'], load: OutgoingLoad) => Promise<T>,
  ): Promise<T> {
    const { db } = this
    const job = toJob(options)
    const known = db.has(index) ? db.index(index).settings : {}
    return db.withSpool(async (spoolDirectory) => {
      await this.healthyLog()
      const settings = { ...known, ...job.settings }
      const load = await OutgoingLoad.prepare([input], { ...job, settings, spoolDirectory })
      const { name, bytes } = await this.store(load.lines())
      return use(name, { names: [name], bytes }, load)
    })
  }

  private async store(texts: Iterable<string>): Promise<{ name: string; bytes: number }> {
    const name = `writes/${randomUUID()}`
    const log = await this.healthyLog()
    try {
      return { name, bytes: await log.objects.put(name, texts) }
    } catch (error) {
      throw error instanceof HalfwordError ? error : unavailable('NATS did not take the write; nothing changed.', error)
    }
  }

  private async submit<T>(operation: Operation, objects?: Entry['objects']): Promise<T> {
    const log = await this.healthyLog()
    const id = randomUUID()
    let entry: Entry = { format: CLUSTER_FORMAT, id, operation, objects }
    const json = JSON.stringify(operation)
    if (Buffer.byteLength(json) > log.largestEntryBytes) {
      const { name, bytes } = await this.store([json])
      const all = { names: [name, ...(objects?.names ?? [])], bytes: bytes + (objects?.bytes ?? 0) }
      entry = { format: CLUSTER_FORMAT, id, stored: name, objects: all }
    }
    const applied = new Promise<Outcome>((resolve) => this.follower.listeners.set(id, resolve))
    try {
      const sequence = await log.append(entry, PATIENCE_MS).catch((error) => {
        throw unavailable('NATS did not confirm the write. It may still take effect, whole.', error)
      })
      const outcome = await this.outcomeAt(sequence, applied)
      if ('refusal' in outcome) throw outcome.refusal
      return (this.shards ? await this.shards.resultOf(operation, sequence, outcome.result) : outcome.result) as T
    } finally {
      this.follower.listeners.delete(id)
    }
  }

  /** Waits for as long as this node makes headway. */
  private async outcomeAt(sequence: number, applied: Promise<Outcome>): Promise<Outcome> {
    const { follower } = this
    follower.wake()
    for (;;) {
      const isPast = follower.sequence >= sequence
      const outcome = await within(CHECK_MS, applied)
      if (outcome) return outcome
      const { failure } = follower
      if (isPast || (failure && performance.now() - failure.since > PATIENCE_MS)) {
        const cause = failure?.error ?? new Error('it was restored from a snapshot meanwhile')
        throw unavailable("The write is in the cluster's log, but this node cannot tell its result.", cause)
      }
    }
  }

  /** A node that cannot follow the log writes nothing to it. */
  private async healthyLog(): Promise<SharedLog> {
    for (const started = performance.now(); ; ) {
      const { failure } = this.follower
      const log = this.connected()
      if (log && !failure) return log
      if (performance.now() - (failure?.since ?? started) > (log ? PATIENCE_MS : RECONNECT_MS)) {
        const cause = failure?.error ?? new Error('no server of NATS can be reached')
        throw unavailable("This node cannot use the cluster's log, so nothing was written.", cause)
      }
      await setTimeout(CHECK_MS)
    }
  }
}
