import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { crc32 } from 'node:zlib'
import { REPLICA_FILE } from '../engine/database.js'
import { HalfwordError } from '../errors.js'
import type { Shard } from '../store/dealing.js'
import { nodeDisk } from '../store/disk.js'
import { replaceFile } from '../store/files.js'
import { CLUSTER_FORMAT, type Snapshot } from './entries.js'

/** How far a data directory has followed its cluster's log. The indexes may be further; never less far. */
export interface Position {
  /** Of the stream. */
  identity: string
  sequence: number
  /** The id of that entry, if it was read. */
  entry?: string
  /** What each index had come to at that entry. */
  versions: Map<string, number>
  /** The indexes are being replaced by a snapshot, and mean nothing until they are. */
  restoring: boolean
  shard?: Shard
}

export function positionAfter({ sequence, indexes }: Omit<Snapshot, 'prefix'>, identity: string): Position {
  return {
    identity,
    sequence,
    versions: new Map(indexes.map(({ name, version }) => [name, version])),
    restoring: false,
  }
}

export function readPosition(directory: string): Position | undefined {
  const path = join(directory, REPLICA_FILE)
  if (!existsSync(path)) return undefined
  const [checksum, json = ''] = readFileSync(path, 'utf8').split('\n')
  if (checksum !== String(crc32(json)))
    throw new HalfwordError('damaged', `${path} is damaged. Start this node with an empty data directory.`)
  const { format, versions, ...position } = JSON.parse(json)
  if (format > CLUSTER_FORMAT)
    throw new HalfwordError('newer_format', `${path} has format ${format}. Upgrade Halfword on this node.`)
  return { ...position, versions: new Map(versions) }
}

export function writePosition(directory: string, position: Position): Promise<void> {
  const json = JSON.stringify({ format: CLUSTER_FORMAT, ...position, versions: [...position.versions] })
  return replaceFile(nodeDisk, join(directory, REPLICA_FILE), Buffer.from(`${crc32(json)}\n${json}\n`))
}
