/** The JetStream stream that orders all writes of a cluster. */
import { randomUUID } from 'node:crypto'
import {
  DiscardPolicy,
  JetStreamApiCodes,
  JetStreamApiError,
  type JetStreamClient,
  type JetStreamManager,
  jetstreamManager,
  type MsgRequest,
} from '@nats-io/jetstream'
import { Objm } from '@nats-io/obj'
import { type ConnectionOptions, connect, type NatsConnection } from '@nats-io/transport-node'
import { HalfwordError } from '../errors.js'
import { persistently } from './connection.js'
import { CLUSTER_FORMAT, type Entry, type Logged } from './entries.js'
import { Objects } from './objects.js'

const REQUEST_MS = 2000
const ELECTION_MS = 20_000
const USUAL_COPIES = 3
/** Leaves room in a message for its headers. */
const MESSAGE_SHARE = 0.5

export interface LogOptions {
  connection: ConnectionOptions
  /** Of the stream and of the object store, and the first token of every subject. */
  name: string
  /** How many servers of NATS hold a new stream. */
  copies?: number
  /** How many a new stream is for. */
  shards: number
}

/** Entries that are trimmed with their objects have subjects of their own, so that they can be found. */
type Topic = 'write' | 'stored' | 'snapshot'

const topicOf = ({ snapshot, objects }: Entry): Topic => (snapshot ? 'snapshot' : objects ? 'stored' : 'write')
const hasCode = (error: unknown, code: number): boolean => error instanceof JetStreamApiError && error.code === code

async function create(
  nats: NatsConnection,
  manager: JetStreamManager,
  { name, copies, shards }: LogOptions,
): Promise<void> {
  try {
    return void (await manager.streams.info(name))
  } catch (error) {
    if (!hasCode(error, JetStreamApiCodes.StreamNotFound)) throw error
  }
  const replicas = copies ?? (nats.info?.cluster ? USUAL_COPIES : 1)
  // The stream comes last, so whoever finds it finds the store too.
  await new Objm(manager.jetstream()).create(name, { replicas })
  await manager.streams.add({
    name,
    description: `Halfword ${randomUUID()}${shards > 1 ? ` in ${shards} shards` : ''}`,
    subjects: [`${name}.log.*`],
    num_replicas: replicas,
    discard: DiscardPolicy.New,
    deny_delete: true,
  })
}

export const shardsOfLog = (identity: string): number => Number(/ in (\d+) shards$/.exec(identity)?.[1] ?? 1)

export class SharedLog {
  isConnected = true
  private readonly client: JetStreamClient

  private constructor(
    readonly nats: NatsConnection,
    private readonly manager: JetStreamManager,
    readonly name: string,
    readonly objects: Objects,
  ) {
    this.client = manager.jetstream()
    void this.watchConnection()
  }

  /** `onNews` is a hint that there are new entries. It may be lost. */
  static async open(options: LogOptions, mayCreate: boolean, onNews: () => void): Promise<SharedLog> {
    const nats = await connect(options.connection)
    try {
      const manager = await jetstreamManager(nats, { timeout: REQUEST_MS, checkAPI: false })
      if (mayCreate && !nats.info?.jetstream && !nats.info?.cluster)
        throw new Error('the server has no JetStream; start it with --jetstream')
      if (mayCreate) await persistently(ELECTION_MS, () => create(nats, manager, options))
      const store = await new Objm(manager.jetstream()).open(options.name, false)
      nats.subscribe(`${options.name}.news`, { callback: onNews })
      return new SharedLog(nats, manager, options.name, new Objects(store))
    } catch (error) {
      await nats.close()
      throw error
    }
  }

  /** As after its credentials were refused. It will not reconnect. */
  get isClosed(): boolean {
    return this.nats.isClosed()
  }

  get largestEntryBytes(): number {
    return (this.nats.info?.max_payload ?? 0) * MESSAGE_SHARE
  }

  /** `identity` tells this stream from an earlier one of its name. */
  async extent(): Promise<{ identity: string; first: number; last: number }> {
    if (!this.isConnected) throw new Error('no server of NATS can be reached')
    const { config, state, cluster } = await this.manager.streams.info(this.name)
    // Without a leader any copy answers, and it may be behind.
    if (config.num_replicas > 1 && !cluster?.leader) throw new Error('the stream has no leader')
    return { identity: config.description ?? '', first: state.first_seq, last: state.last_seq }
  }

  /** Resolves to its sequence once a majority of the stream's copies has it. `after` must be the last before it. */
  async append(entry: Entry, patienceMs: number, after?: number): Promise<number> {
    const options = { msgID: entry.id, expect: after === undefined ? {} : { lastSequence: after } }
    const { seq } = await persistently(patienceMs, () =>
      this.client.publish(`${this.name}.log.${topicOf(entry)}`, JSON.stringify(entry), options),
    )
    this.nats.publish(`${this.name}.news`)
    return seq
  }

  read(sequence: number): Promise<Logged | undefined> {
    return this.find({ seq: sequence })
  }

  async *entriesOf(topic: Topic): AsyncGenerator<Logged> {
    for (let seq = 1; ; ) {
      const entry = await this.find({ seq, next_by_subj: `${this.name}.log.${topic}` })
      if (!entry) return
      yield entry
      seq = entry.sequence + 1
    }
  }

  /** Removes the entries up to `sequence`. Their objects go first, so that a crash leaves none behind. */
  async trim(sequence: number): Promise<void> {
    for await (const entry of this.entriesOf('stored')) {
      if (entry.sequence > sequence) break
      await this.objects.remove(entry.objects?.names ?? [])
    }
    await this.manager.streams.purge(this.name, { seq: sequence + 1 })
  }

  close(): Promise<void> {
    return this.nats.close()
  }

  private async find(request: MsgRequest | { seq: number; next_by_subj: string }): Promise<Logged | undefined> {
    const message = await this.manager.streams.getMessage(this.name, request)
    if (!message) return undefined
    const entry = message.json<Entry>()
    if (entry.format <= CLUSTER_FORMAT)
      return { ...entry, sequence: message.seq, bytes: message.data.length + (entry.objects?.bytes ?? 0) }
    throw new HalfwordError(
      'newer_format',
      `Entry ${message.seq} of the cluster's log has format ${entry.format}. Upgrade Halfword on this node.`,
    )
  }

  private async watchConnection(): Promise<void> {
    for await (const { type } of this.nats.status()) {
      if (type === 'disconnect' || type === 'reconnect') this.isConnected = type === 'reconnect'
    }
    this.isConnected = false
  }
}
