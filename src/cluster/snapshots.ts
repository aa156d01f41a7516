/** Backups in the object store, announced in the log. The one that covers most is never removed. */
import { randomUUID } from 'node:crypto'
import { mkdir, readdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { INDEXES } from '../engine/catalogue.js'
import type { Database } from '../engine/database.js'
import { nameSchema } from '../schema/options.js'
import { nodeDisk } from '../store/disk.js'
import { CLUSTER_FORMAT, type Snapshot } from './entries.js'
import { fileChunks } from './objects.js'
import type { SharedLog } from './shared-log.js'

const ANNOUNCING_MS = 10_000

const objectsOf = ({ prefix, indexes }: Snapshot): string[] =>
  indexes.flatMap(({ name, files }) => files.map((file) => `${prefix}/${name}/${file}`))

/** Those in the log, of all shards, the one that covers most last. */
async function listSnapshots(log: SharedLog): Promise<Snapshot[]> {
  const snapshots: Snapshot[] = []
  for await (const { snapshot } of log.entriesOf('snapshot')) snapshots.push(snapshot as Snapshot)
  return snapshots.sort((a, b) => a.sequence - b.sequence)
}

export async function latestSnapshot(db: Database, log: SharedLog): Promise<Snapshot | undefined> {
  return (await listSnapshots(log)).findLast(({ shard }) => shard === db.shard?.number)
}

/** Stores the indexes, which must stand still at entry `sequence` until `onCopied` is called. */
export function uploadSnapshot(
  db: Database,
  log: SharedLog,
  sequence: number,
  onCopied: () => void = () => {},
): Promise<Snapshot> {
  return db.withSpool(async (directory) => {
    const copied = await db.backup(directory)
    onCopied()
    const snapshot: Snapshot = { sequence, shard: db.shard?.number, prefix: `snapshots/${randomUUID()}`, indexes: [] }
    try {
      for (const [name, { version }] of Object.entries(copied)) {
        const files = await readdir(join(directory, INDEXES, name))
        snapshot.indexes.push({ name, version, files })
        for (const file of files)
          await log.objects.put(`${snapshot.prefix}/${name}/${file}`, fileChunks(join(directory, INDEXES, name, file)))
      }
    } catch (error) {
      await log.objects.remove(objectsOf(snapshot)).catch(() => {})
      throw error
    }
    return snapshot
  })
}

export async function announce(log: SharedLog, snapshot: Snapshot, after?: number): Promise<void> {
  await log.append({ format: CLUSTER_FORMAT, id: randomUUID(), snapshot }, ANNOUNCING_MS, after)
}

/**
 * The snapshot before stays, with the log after it: a node may be fetching it, and one that lags a little needs none.
 * With shards, the log is kept for the one that is furthest behind.
 */
export async function trimBehind(log: SharedLog, { sequence, shard }: Snapshot, shards: number): Promise<void> {
  const all = await listSnapshots(log)
  const earlier = all.filter((snapshot) => snapshot.shard === shard && snapshot.sequence < sequence)
  let needed = earlier.pop()?.sequence ?? 0
  for (const snapshot of earlier) await log.objects.remove(objectsOf(snapshot))
  for (let other = 1; shard !== undefined && other <= shards; other++) {
    if (other !== shard)
      needed = Math.min(needed, all.filter((snapshot) => snapshot.shard === other).at(-2)?.sequence ?? 0)
  }
  // One entry more is kept, since the snapshot that founds a cluster is announced in the entry that it covers.
  if (needed > 1) await log.trim(needed - 1)
}

/** Replaces all indexes. They are left alone until the download is whole and `beforeReplacing` has resolved. */
export function restoreSnapshot(
  db: Database,
  log: SharedLog,
  { prefix, indexes }: Snapshot,
  beforeReplacing: () => Promise<void>,
): Promise<void> {
  return db.withSpool(async (directory) => {
    for (const { name, files } of indexes) {
      // These names come from elsewhere, and must not lead out of the directory.
      const target = join(directory, INDEXES, nameSchema.parse(name))
      await mkdir(target, { recursive: true })
      for (const file of files) {
        const chunks = log.objects.chunks(`${prefix}/${name}/${file}`)
        await writeFile(join(target, nameSchema.parse(file)), chunks, { flush: true })
      }
      await nodeDisk.syncDirectory(target)
    }
    await beforeReplacing()
    await db.adopt(directory)
  })
}
