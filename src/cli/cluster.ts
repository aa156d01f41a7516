import { InvalidArgumentError, Option } from 'commander'
import type { Database } from '../engine/database.js'
import type { Logger, Replication } from '../server/options.js'
import { list, wholeNumber } from './common.js'

export interface ClusterFlags {
  nats?: string[]
  natsCreds?: string
  natsCa?: string
  natsCert?: string
  natsKey?: string
  natsCopies?: number
  cluster: string
  snapshotEvery: number
}

function clusterName(text: string): string {
  if (/^[\w-]{1,64}$/.test(text)) return text
  throw new InvalidArgumentError('Expected up to 64 letters, digits, "_" or "-".')
}

export const clusterOptions = (): Option[] => [
  new Option('--nats <url>', 'be a replica, in step with others through these servers of NATS').argParser(list),
  new Option('--nats-creds <file>', 'a credentials file for NATS'),
  new Option('--nats-ca <file>', "the authority that signed NATS's certificate"),
  new Option('--nats-cert <file>', 'a client certificate for NATS'),
  new Option('--nats-key <file>', 'its private key'),
  new Option('--nats-copies <n>', 'servers of NATS that hold a new log (default: 3, or 1 if it has one)').argParser(
    wholeNumber(1, 5),
  ),
  new Option('--cluster <name>', 'tells apart clusters that share NATS').argParser(clusterName).default('halfword'),
  new Option('--snapshot-every <writes>', 'writes between snapshots').argParser(wholeNumber(1)).default(10_000),
]

/** Without --nats, `job` gets no replica, and the client of NATS is never loaded. */
export async function withReplica(
  db: Database,
  flags: ClusterFlags,
  logger: Logger,
  job: (replica: Replication | undefined) => Promise<void>,
): Promise<void> {
  if (!flags.nats) return job(undefined)
  const { Replica } = await import('../cluster/replica.js')
  const replica = await Replica.join(db, {
    urls: flags.nats,
    creds: flags.natsCreds,
    ca: flags.natsCa,
    cert: flags.natsCert,
    key: flags.natsKey,
    copies: flags.natsCopies,
    name: flags.cluster,
    snapshotEvery: flags.snapshotEvery,
    onError: (error, message) => logger.error({ err: error }, message),
  })
  try {
    await job(replica)
  } finally {
    await replica.close()
  }
}
