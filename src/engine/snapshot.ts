/** Reading an index straight from its files, while a writer may be at work: check, export and backup. */
import { basename, join } from 'node:path'
import { HalfwordError } from '../errors.js'
import type { DataFile } from '../store/data-file.js'
import type { Disk } from '../store/disk.js'
import { makeDurableDirectory } from '../store/files.js'
import { Log, readLogs } from '../store/log.js'
import { readManifest, writeManifest } from '../store/manifest.js'
import { Store } from '../store/store.js'
import type { Environment } from './environment.js'
import { IndexState, type OpenedState } from './state.js'
import { Pace } from './turns.js'

const ATTEMPTS = 5
const COPY_BYTES = 1024 * 1024
const LISTED_PROBLEMS = 20

const isDamage = (error: unknown): error is HalfwordError => error instanceof HalfwordError && error.code === 'damaged'

/** A writer in another process may remove a log, or be writing a frame, just as it is read. That passes; damage stays. */
function despiteWriter<T>(read: () => T): T {
  for (let attempt = 1; ; attempt++) {
    try {
      return read()
    } catch (error) {
      if (!isDamage(error) || attempt === ATTEMPTS) throw error
    }
  }
}

/** The caller must keep writers from reusing space for as long as it uses the state. */
export function openSnapshot(
  { disk, cache }: Pick<Environment, 'disk' | 'cache'>,
  directory: string,
  upTo?: number,
): OpenedState {
  return despiteWriter(() => IndexState.open(disk, directory, cache, 'read', upTo))
}

export interface CheckReport {
  ok: boolean
  /** Checksums verified. */
  checked: number
  /** Each names the damaged file. */
  problems: string[]
  /** Whether only postings are damaged, which `compact` rebuilds from the stored documents. */
  repairable: boolean
}

function openForCheck(disk: Disk, directory: string, verify: (read: () => unknown) => void): Store {
  return despiteWriter(() => {
    const store = Store.open(disk, directory, readManifest(disk, directory), 'read')
    const { generation, log, version } = store.manifest
    try {
      store.holdFiles()
      readLogs(disk, directory, log, version)
    } catch (error) {
      const now = readManifest(disk, directory)
      if (now.generation === generation && now.log === log)
        verify(() => despiteWriter(() => readLogs(disk, directory, log, version)))
      else {
        store.close()
        throw error
      }
    }
    return store
  })
}

/** Verifies every checksum of an index, and goes on past what is damaged. */
export async function checkIndex(disk: Disk, directory: string): Promise<CheckReport> {
  const problems = new Set<string>()
  let checked = 0
  const verify = (read: () => unknown): void => {
    try {
      checked++
      read()
    } catch (error) {
      if (!isDamage(error)) throw error
      if (problems.size < LISTED_PROBLEMS) problems.add(error.message)
    }
  }
  let store: Store | undefined
  verify(() => {
    store = openForCheck(disk, directory, verify)
  })
  let repairable = false
  if (store) {
    const { postings, documents, manifest } = store
    const pace = new Pace()
    const verifyFile = async (file: DataFile, extents: Parameters<DataFile['read']>[0][]): Promise<void> => {
      verify(() => file.open())
      for (const extent of extents) {
        verify(() => file.read(extent))
        if (pace.due) await pace.rest()
      }
    }
    try {
      await verifyFile(
        documents,
        manifest.segments.flatMap(({ pages, table, deaths }) => (deaths ? [pages, table, deaths] : [pages, table])),
      )
      repairable = problems.size === 0
      await verifyFile(
        postings,
        manifest.blocks.flatMap(({ runs }) => runs),
      )
    } finally {
      store.close()
    }
  }
  return { ok: problems.size === 0, checked, problems: [...problems], repairable: repairable && problems.size > 0 }
}

async function copyFile(disk: Disk, from: DataFile, directory: string): Promise<void> {
  const target = disk.open(join(directory, basename(from.path)), 'create')
  try {
    const chunk = new Uint8Array(COPY_BYTES)
    for (let at = 0, size = from.size(); at < size; at += COPY_BYTES)
      await target.write(chunk.subarray(0, from.open().read(chunk, at)), at)
    await target.sync()
  } finally {
    target.close()
  }
}

/** Copies an index into a new directory, its manifest last, and verifies the copy. Returns its version. */
export async function copySnapshot(environment: Environment, from: string, to: string): Promise<number> {
  const { disk } = environment
  const { state, records } = openSnapshot(environment, from)
  const { postings, documents, manifest } = state.store
  let log: Log | undefined
  try {
    await makeDurableDirectory(disk, to)
    await copyFile(disk, postings, to)
    await copyFile(disk, documents, to)
    log = new Log(disk, to, await Log.create(disk, to, manifest.log), false)
    if (records.length > 0) await log.append(records)
    await writeManifest(disk, to, manifest)
  } finally {
    log?.close()
    state.close()
  }
  const { problems } = await checkIndex(disk, to)
  if (problems.length > 0)
    throw new HalfwordError('damaged', `The copy of ${from} fails its check, so check the original. ${problems[0]}`)
  return state.version
}
