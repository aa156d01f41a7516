/** What the shared log holds. docs/cluster.md describes the format. */
import type { Settings } from '../schema/settings.js'

export const CLUSTER_FORMAT = 1

/**
 * A write that every replica applies alike: nothing in it depends on how far a replica's maintenance has come.
 * `emptyAt` is for shards: the version at which the index was seen to have no documents.
 */
export type Operation = { index: string } & (
  | { kind: 'create' | 'configure'; settings: Settings; emptyAt?: number }
  | { kind: 'drop' }
  | { kind: 'add'; jsons: string[] }
  | { kind: 'patch'; document: string; json: string }
  /** With `unchangedSince`, documents written after that version stay. */
  | { kind: 'delete'; ids: string[]; unchangedSince?: number }
  /** `lines` names an object of JSON Lines. */
  | { kind: 'addLines'; lines: string }
  | { kind: 'load'; lines: string; settings?: Settings; replace: boolean; emptyAt?: number }
)

/** All indexes after entry `sequence`. Their files are the objects `PREFIX/INDEX/FILE`. */
export interface Snapshot {
  sequence: number
  /** Missing without shards. */
  shard?: number
  prefix: string
  indexes: { name: string; version: number; files: string[] }[]
}

export interface Entry {
  format: number
  /** Unique. NATS drops a second entry with it, so that publishing can be tried again. */
  id: string
  operation?: Operation
  /** Names an object with the JSON of an operation that is too large for a message. */
  stored?: string
  snapshot?: Snapshot
  /** The objects that this entry needs, unless it is a snapshot, and their size. */
  objects?: { names: string[]; bytes: number }
}

export interface Logged extends Entry {
  sequence: number
  /** With its objects. */
  bytes: number
}
