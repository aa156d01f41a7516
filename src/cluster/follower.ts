/** Keeps the local indexes in step with the shared log, round after round. */
import { EventEmitter, once } from 'node:events'
import type { Database } from '../engine/database.js'
import { HalfwordError } from '../errors.js'
import type { Applier, Outcome } from './applier.js'
import type { Logged, Snapshot } from './entries.js'
import { MissingObject } from './objects.js'
import { positionAfter } from './position.js'
import type { SharedLog } from './shared-log.js'
import { announce, latestSnapshot, restoreSnapshot, trimBehind, uploadSnapshot } from './snapshots.js'

/** News is only a hint, so the log is also asked this often. */
const POLL_MS = 500
const READ_AHEAD = 16
const KEPT_OUTCOMES = 2000
const SNAPSHOT_BYTES = 256 * 1024 * 1024

export interface FollowerOptions {
  /** Connects anew if need be. */
  log(): Promise<SharedLog>
  /** Entries between snapshots. */
  snapshotEvery: number
  /** Told when this node finds a snapshot due. */
  onSnapshotDue(): void
  onError(error: unknown, message: string): void
}

const notThisLog = (reason: string): HalfwordError =>
  new HalfwordError(
    'damaged',
    `The log in NATS is not the one that this node has followed: ${reason}. See "When NATS loses data" in docs/cluster.md.`,
  )

export class Follower {
  /** Why the last round failed, and since when rounds do. */
  failure: { error: unknown; since: number } | undefined
  /** Told the outcome of the entry with their id. */
  readonly listeners = new Map<string, (outcome: Outcome) => void>()
  /** Of the last entries, by their sequence. Only other shards ask for them. */
  readonly outcomes = new Map<number, Outcome>()
  /** Before this entry, a version of an index may have meant other documents than it does now. */
  discontinuity: number
  private isSnapshotWanted = false
  private readonly events = new EventEmitter().setMaxListeners(0)
  private hasNews = false
  private stopped = false
  private running: Promise<void> | undefined
  private snapshotting: Promise<void> | undefined
  private unsnapshotted = { entries: 0, bytes: 0 }
  private isVerified = false

  constructor(
    private readonly db: Database,
    private readonly applier: Applier,
    private readonly options: FollowerOptions,
  ) {
    this.discontinuity = applier.position.sequence
  }

  get sequence(): number {
    return this.applier.position.sequence
  }

  get isRestoring(): boolean {
    return this.applier.position.restoring
  }

  get isStopped(): boolean {
    return this.stopped
  }

  /** What an index had come to at the last entry. */
  versionOf(name: string): number | undefined {
    return this.applier.position.versions.get(name)
  }

  /** Resolves to whether `holds` came true within `ms`. It is tested after each entry. */
  async until(holds: () => boolean, ms: number): Promise<boolean> {
    if (holds()) return true
    this.wake()
    const signal = AbortSignal.timeout(Math.max(1, Math.ceil(ms)))
    while (!holds() && !signal.aborted) await once(this.events, 'applied', { signal }).catch(() => {})
    return holds()
  }

  /** Has one made before the next entry. */
  wantSnapshot(): void {
    this.isSnapshotWanted = true
    this.wake()
  }

  wake(): void {
    this.hasNews = true
    this.events.emit('news')
  }

  /** Resolves after a round that began later than this call, whether it failed or not. */
  async catchUp(): Promise<void> {
    const begun = once(this.events, 'round')
    this.wake()
    this.running ??= this.run()
    const [round] = await begun
    await round
  }

  /** `disconnect` cuts short whatever waits for NATS. */
  async stop(disconnect: () => Promise<void>): Promise<void> {
    this.stopped = true
    this.wake()
    await disconnect()
    await this.running
    await this.snapshotting
    await this.applier.save()
  }

  private async run(): Promise<void> {
    while (!this.stopped) {
      this.hasNews = false
      const round = this.round().catch((error) => this.fail(error))
      this.events.emit('round', round)
      await round
      if (this.hasNews) continue
      await once(this.events, 'news', { signal: AbortSignal.timeout(POLL_MS) }).catch(() => {})
    }
  }

  private fail(error: unknown): void {
    if (!this.stopped && String(error) !== String(this.failure?.error))
      this.options.onError(error, "cannot follow the cluster's log, and will try again")
    this.failure = { error, since: this.failure?.since ?? performance.now() }
    this.isVerified = false
  }

  private async round(): Promise<void> {
    const log = await this.options.log()
    const { identity, first, last } = await log.extent()
    await this.verify(log, identity, last)
    if (this.isRestoring || this.sequence + 1 < first) await this.restore(log, Math.max(first - 1, 0))
    else if (this.sequence === 0 && last > 0) await this.startFromSnapshot(log)
    if (this.isSnapshotWanted) await this.beginSnapshot(log)
    while (this.sequence < last && !this.stopped) {
      const from = this.sequence + 1
      const length = Math.min(READ_AHEAD, last - this.sequence)
      for (const entry of await Promise.all(Array.from({ length }, (_, at) => log.read(from + at)))) {
        if (!entry) throw new Error(`Entry ${this.sequence + 1} of the log cannot be read.`)
        if (entry.sequence === this.sequence + 1 && !this.stopped) await this.apply(log, entry)
      }
    }
    this.failure = undefined
  }

  /** Following a log that has lost entries which this node applied would make replicas differ, silently. */
  private async verify(log: SharedLog, identity: string, last: number): Promise<void> {
    const { position } = this.applier
    if (identity !== position.identity) throw notThisLog('it was made anew, or is of another cluster')
    if (last < position.sequence) throw notThisLog(`it ends at entry ${last}, not ${position.sequence} or later`)
    if (this.isVerified || position.entry === undefined) return
    const entry = await log.read(position.sequence)
    if (entry && entry.id !== position.entry) throw notThisLog(`its entry ${position.sequence} is another`)
    this.isVerified = true
  }

  private async apply(log: SharedLog, entry: Logged): Promise<void> {
    // Only the snapshot that founds a cluster covers its own entry.
    if (entry.snapshot && entry.snapshot.sequence >= entry.sequence) return this.restore(log, entry.sequence)
    if (entry.operation?.kind === 'drop') this.discontinuity = entry.sequence
    let outcome: Outcome | undefined
    try {
      outcome = await this.applier.apply(entry, log.objects)
    } catch (error) {
      if (error instanceof MissingObject) return this.restore(log, entry.sequence)
      throw error
    }
    this.failure = undefined
    const listener = this.listeners.get(entry.id)
    if (outcome && this.db.shard) this.outcomes.set(entry.sequence, outcome)
    this.outcomes.delete(entry.sequence - KEPT_OUTCOMES)
    this.events.emit('applied')
    if (outcome) listener?.(outcome)
    const { entries, bytes } = this.unsnapshotted
    this.unsnapshotted =
      entry.snapshot && entry.snapshot.shard === this.db.shard?.number
        ? { entries: 0, bytes: 0 }
        : { entries: entries + 1, bytes: bytes + entry.bytes }
    // The node that took the write makes the snapshot, so that mostly only one does.
    if (listener && (entries + 1 >= this.options.snapshotEvery || bytes + entry.bytes >= SNAPSHOT_BYTES)) {
      if (!this.snapshotting) this.options.onSnapshotDue()
      await this.beginSnapshot(log)
    }
  }

  /** Resolves once the indexes may change again. */
  private async beginSnapshot(log: SharedLog): Promise<void> {
    this.isSnapshotWanted = false
    if (this.snapshotting) return
    this.unsnapshotted = { entries: 0, bytes: 0 }
    await new Promise<void>((copied) => {
      this.snapshotting = uploadSnapshot(this.db, log, this.sequence, copied)
        .then(async (snapshot) => {
          await announce(log, snapshot)
          await trimBehind(log, snapshot, this.db.shard?.count ?? 1)
        })
        .catch((error) => this.stopped || this.options.onError(error, 'cannot make a snapshot'))
        .then(() => {
          this.snapshotting = undefined
          copied()
        })
    })
  }

  private async startFromSnapshot(log: SharedLog): Promise<void> {
    const snapshot = await latestSnapshot(this.db, log)
    if (snapshot) await this.adopt(log, snapshot)
  }

  private async restore(log: SharedLog, least: number): Promise<void> {
    const snapshot = await latestSnapshot(this.db, log)
    if (!snapshot || snapshot.sequence < least) throw new Error(`NATS has neither entry ${least} nor a snapshot of it.`)
    await this.adopt(log, snapshot)
  }

  private async adopt(log: SharedLog, snapshot: Snapshot): Promise<void> {
    const { applier } = this
    await restoreSnapshot(this.db, log, snapshot, () => {
      this.discontinuity = snapshot.sequence
      return applier.save({ ...applier.position, restoring: true })
    })
    await applier.save(positionAfter(snapshot, applier.position.identity))
    this.outcomes.clear()
    this.events.emit('applied')
  }
}
