/** What nodes of different shards say to each other. */
import type { Key } from '../../codec/keys.js'
import type { Answers } from '../../engine/answer.js'
import type { PlacedChange } from '../../engine/shard-part.js'
import { type ErrorCode, HalfwordError } from '../../errors.js'
import type { PartRequest } from '../../query/shards/parts.js'
import type { BlockStats, Description, Stats } from '../../schema/results.js'

/** For each kind: what it takes, and what it gives. */
export interface Tasks {
  part: [{ asked: PartRequest; timeoutMs: number }, Answers['part']]
  document: [{ id: string }, string | null]
  changes: [{ since: number; most: number }, PlacedChange[]]
  words: [{ low: Key; most: number }, Key[]]
  describe: [object, Description]
  stats: [object, Stats]
  blocks: [object, BlockStats[]]
  /** What applying the entry of the log gave. */
  outcome: [object, unknown]
  snapshot: [object, null]
}

export type TaskKind = keyof Tasks
export type Task<Kind extends TaskKind = TaskKind> = { [Each in Kind]: { kind: Each } & Tasks[Each][0] }[Kind]

/** A point in the log, and the version that an index had there. */
export interface Cut {
  sequence: number
  index?: { name: string; version: number }
}

export interface Request extends Cut {
  format: number
  task: Task
}

export interface Refusal {
  code: ErrorCode
  message: string
  position?: number
}

export type Reply = { node: string } & (
  | { result: unknown }
  | { refusal: Refusal }
  /** It can no longer answer for that point of the log, but can for this one. */
  | { later: number }
  /** Why this replica cannot answer now. Another may. */
  | { unable: string }
)

export const refusalOf = ({ code, message, position }: HalfwordError): Refusal => ({ code, message, position })
export const errorOf = ({ code, message, position }: Refusal): HalfwordError =>
  new HalfwordError(code, message, { position })
