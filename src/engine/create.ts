import { dirname, join } from 'node:path'
import type { Settings } from '../schema/settings.js'
import type { Disk } from '../store/disk.js'
import { makeDurableDirectory } from '../store/files.js'
import { Log } from '../store/log.js'
import { MANIFEST, writeManifest } from '../store/manifest.js'
import type { Environment } from './environment.js'
import { type Build, beginGeneration } from './generation.js'

/** An index exists exactly while its manifest does, so it appears and vanishes at one stroke. */
export const indexExists = (disk: Disk, directory: string): boolean => disk.list(directory).includes(MANIFEST)

export async function removeIndex(disk: Disk, directory: string): Promise<void> {
  if (indexExists(disk, directory)) {
    await disk.remove(join(directory, MANIFEST))
    await disk.syncDirectory(directory)
  }
  await disk.remove(directory)
}

/** Makes an index that `fill` has added to, or none at all. */
export async function createIndex<T>(
  environment: Environment,
  directory: string,
  settings: Settings,
  fill: (build: Build) => Promise<T>,
): Promise<T> {
  const { disk } = environment
  await disk.remove(directory)
  await makeDurableDirectory(disk, dirname(directory))
  await makeDurableDirectory(disk, directory)
  let build: Build | undefined
  try {
    build = await beginGeneration(environment, directory, settings, {
      version: 0,
      historyStart: 0,
      generation: 1,
      log: 1,
    })
    await Log.create(disk, directory, 1)
    const filled = await fill(build)
    await build.draft.sync()
    await writeManifest(disk, directory, build.draft.manifest)
    return filled
  } catch (error) {
    build?.draft.store.close()
    await removeIndex(disk, directory).catch(environment.onError)
    throw error
  } finally {
    build?.draft.store.close()
  }
}
