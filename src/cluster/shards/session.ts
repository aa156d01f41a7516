/** Asking one replica of each shard about one point of the log, and starting over if one of them fails. */
import { setTimeout } from 'node:timers/promises'
import type { QueryOptions } from '../../engine/ask.js'
import { cancelled } from '../../engine/deadline.js'
import { HalfwordError } from '../../errors.js'
import type { Shard } from '../../store/dealing.js'
import { CLUSTER_FORMAT } from '../entries.js'
import type { Follower } from '../follower.js'
import { type Cut, errorOf, type Reply, type Request, type Task, type TaskKind, type Tasks } from './messages.js'
import type { ShardService } from './service.js'
import { NoReply, type Wire } from './wire.js'

const USUAL_PATIENCE_MS = 5000
/** A shard of which NATS knows no replica is given up on after this long. It outlasts a change of servers. */
const ABSENCE_MS = 500
const PAUSE_MS = 20
/** The next keystrokes go to the replica that has the hits of the last. After this long the load is spread anew. */
const LOYALTY_MS = 1000

/** Ends an attempt. The next starts from a `later` point of the log, if one is given. */
export class Setback extends Error {
  constructor(
    readonly shard: number,
    reason: string,
    readonly details: { later?: number; isAbsent?: boolean } = {},
  ) {
    super(reason)
  }
}

export class Session {
  readonly numbers: number[]
  readonly own: number
  private readonly nodes = new Map<number, string>()

  constructor(
    private readonly sessions: Sessions,
    readonly deadline: number,
  ) {
    this.own = sessions.shard.number
    this.numbers = Array.from({ length: sessions.shard.count }, (_, at) => at + 1)
  }

  async ask<Kind extends TaskKind>(
    shard: number,
    cut: Cut,
    task: Task<Kind> & { kind: Kind },
  ): Promise<Tasks[Kind][1]> {
    const request = { format: CLUSTER_FORMAT, ...cut, task: task as Task }
    const reply = await this.sessions.send(shard, this.nodes.get(shard), request)
    if ('later' in reply) throw new Setback(shard, 'it is at another version than the others', reply)
    if ('unable' in reply) throw new Setback(shard, reply.unable)
    if ('refusal' in reply) throw errorOf(reply.refusal)
    if ((this.nodes.get(shard) ?? reply.node) !== reply.node) throw new Setback(shard, 'its replicas took turns')
    this.nodes.set(shard, reply.node)
    return reply.result as Tasks[Kind][1]
  }

  askAll<Kind extends TaskKind>(cut: Cut, task: Task<Kind> & { kind: Kind }): Promise<Tasks[Kind][1][]> {
    return this.withEach((shard) => this.ask<Kind>(shard, cut, task))
  }

  /** In the order of the shards. */
  withEach<T>(job: (shard: number) => Promise<T>): Promise<T[]> {
    return Promise.all(this.numbers.map(job))
  }
}

export class Sessions {
  private readonly favourites = new Map<number, { node: string; until: number }>()

  constructor(
    readonly shard: Shard,
    private readonly service: ShardService,
    private readonly follower: Follower,
    /** Missing while there is no connection. */
    private readonly wire: () => Wire | undefined,
  ) {}

  /**
   * `job` must take its cut of the log anew at each call. Without a timeout an attempt may take long, as when it waits
   * for a load, and one that did earns the next a fresh patience.
   */
  async run<T>(job: (session: Session) => Promise<T>, options?: QueryOptions): Promise<T> {
    let deadline = performance.now() + (options?.timeoutMs ?? USUAL_PATIENCE_MS)
    for (let absentSince: number | undefined; ; ) {
      const started = performance.now()
      try {
        return await job(new Session(this, deadline))
      } catch (error) {
        if (!(error instanceof Setback)) throw error
        const { later, isAbsent } = error.details
        const now = performance.now()
        this.favourites.delete(error.shard)
        absentSince = isAbsent ? (absentSince ?? now) : undefined
        if (options?.timeoutMs === undefined && now - started > USUAL_PATIENCE_MS / 2)
          deadline = now + USUAL_PATIENCE_MS
        if (options?.signal?.aborted) throw cancelled()
        if (now > Math.min(deadline, (absentSince ?? deadline) + ABSENCE_MS)) throw this.missing(error)
        if (later === undefined || later <= this.follower.sequence) await setTimeout(PAUSE_MS)
        else await this.follower.until(() => this.follower.sequence >= later, deadline - performance.now())
      }
    }
  }

  async send(shard: number, node: string | undefined, request: Request): Promise<Reply> {
    if (shard === this.shard.number) {
      // Lets the requests to the other shards leave first.
      await new Promise(process.nextTick)
      return this.service.handle(request)
    }
    const wire = this.wire()
    if (!wire) throw new Setback(shard, 'no server of NATS can be reached', { isAbsent: true })
    const favourite = this.favourites.get(shard)
    const whom = node ?? (favourite && favourite.until > performance.now() ? favourite.node : shard)
    try {
      const reply = await wire.ask(whom, request)
      if (whom === shard) this.favourites.set(shard, { node: reply.node, until: performance.now() + LOYALTY_MS })
      return reply
    } catch (error) {
      throw error instanceof NoReply ? new Setback(shard, error.message, error) : error
    }
  }

  private missing({ shard, message }: Setback): HalfwordError {
    return new HalfwordError('unavailable', `Shard ${shard}/${this.shard.count} cannot answer: ${message}.`)
  }
}
