import type { Pool } from '../build/pool.js'
import type { Tuning } from '../build/tuning.js'
import { HalfwordError } from '../errors.js'
import type { Cache } from '../store/cache.js'
import type { Shard } from '../store/dealing.js'
import type { Disk } from '../store/disk.js'
import type { DirectoryLock } from '../store/locks.js'
import type { QueryPool } from './query-pool.js'

/** What the indexes of one database share. */
export interface Environment {
  disk: Disk
  pool: Pool
  queryPool: QueryPool
  cache: Cache
  tuning: Tuning
  lock: DirectoryLock
  /** Readers in this process that need earlier manifests to stay valid. While there are any, no space is reused. */
  pins: { count: number }
  readOnly: boolean
  /** If given, the indexes keep only this shard's documents of each write. */
  shard?: Shard
  /** Where inputs that cannot seek are spooled. Emptied whenever a writer opens the database. */
  spoolRoot: string
  /** Told of failures in the background. They lose nothing, and the work is tried again. */
  onError(error: unknown): void
}

/** Gives a failed system call the form of our errors. Anything else is left as it is. */
export function explainFailure(error: unknown, directory: string): unknown {
  const { code, syscall, message } = (error ?? {}) as NodeJS.ErrnoException
  if (error instanceof HalfwordError || !syscall) return error
  const cause = code === 'ENOSPC' || code === 'EDQUOT' ? 'the disk is full' : message
  return new HalfwordError('disk_failure', `Cannot use ${directory}: ${cause}. Nothing already stored is lost.`, {
    cause: error,
  })
}
