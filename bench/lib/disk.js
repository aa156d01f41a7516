import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { sum } from './statistics.js'

const POLL_MS = 25

/** Files count at their full length, reserved space and holes included. They may vanish while being counted. */
export function directoryBytes(directory, keep = () => true) {
  try {
    const sizes = readdirSync(directory, { withFileTypes: true }).map((entry) => {
      const path = join(directory, entry.name)
      if (entry.isDirectory()) return directoryBytes(path, keep)
      return keep(entry.name) ? (statSync(path, { throwIfNoEntry: false })?.size ?? 0) : 0
    })
    return sum(sizes)
  } catch (error) {
    if (error.code === 'ENOENT') return 0
    throw error
  }
}

/** Adds the directory's largest and last size to what `work` returns. */
export async function watchingDisk(directory, work) {
  let peak = 0
  const timer = setInterval(() => {
    peak = Math.max(peak, directoryBytes(directory))
  }, POLL_MS)
  const result = await work().finally(() => clearInterval(timer))
  const finalDiskBytes = directoryBytes(directory)
  return { ...result, peakDiskBytes: Math.max(peak, finalDiskBytes), finalDiskBytes }
}
