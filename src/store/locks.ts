/** Locks of the operating system: they end with the process that holds them, however it ends. */
import { closeSync, existsSync, openSync } from 'node:fs'
import { join } from 'node:path'
import { tryLock, unlock, waitForLock } from 'fs-native-extensions'
import { HalfwordError } from '../errors.js'

export interface DirectoryLock {
  /** Whether a read-only database is open on the directory, and may be reading earlier manifests. */
  hasReaders(): boolean
  release(): void
}

const READERS = 'readers.lock'

export function lockForWriting(directory: string): DirectoryLock {
  const writer = openSync(join(directory, 'writer.lock'), 'a+')
  if (!tryLock(writer)) {
    closeSync(writer)
    throw new HalfwordError(
      'locked',
      `${directory} is already open for writing. Stop that process, or write through its server with "halfword load --url".`,
    )
  }
  const readers = openSync(join(directory, READERS), 'a+')
  return {
    hasReaders() {
      if (!tryLock(readers)) return true
      unlock(readers)
      return false
    },
    release() {
      closeSync(readers)
      closeSync(writer)
    },
  }
}

/** While this is held, a writer reuses no space. A directory that no writer has opened needs no lock. */
export async function lockForReading(directory: string): Promise<DirectoryLock> {
  const path = join(directory, READERS)
  if (!existsSync(path)) return { hasReaders: () => true, release() {} }
  const readers = openSync(path, 'r')
  if (!tryLock(readers, { shared: true })) await waitForLock(readers, { shared: true })
  return { hasReaders: () => true, release: () => closeSync(readers) }
}
