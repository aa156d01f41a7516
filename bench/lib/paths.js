import { mkdirSync, rmSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const BENCH = fileURLToPath(new URL('..', import.meta.url))
export const ROOT = join(BENCH, '..')
const CACHE = join(ROOT, '.cache', 'bench')
const SCRATCH = join(CACHE, `scratch-${process.pid}`)

/** A path under .cache/bench whose directory exists. */
export function cachePath(...names) {
  const path = join(CACHE, ...names)
  mkdirSync(dirname(path), { recursive: true })
  return path
}

/** An empty directory that lasts until `clearScratch`. */
export function scratchDirectory(name) {
  const path = join(SCRATCH, name)
  rmSync(path, { recursive: true, force: true })
  mkdirSync(path, { recursive: true })
  return path
}

export const clearScratch = () => rmSync(SCRATCH, { recursive: true, force: true })
