import { mkdir, mkdtemp, rm } from 'node:fs/promises'
import { join } from 'node:path'
import type { Environment } from './environment.js'

/** Lends `job` a scratch directory. It lies beside the indexes: the system's may be small, or in memory. */
export async function withSpool<T>(
  { spoolRoot }: Pick<Environment, 'spoolRoot'>,
  job: (directory: string) => Promise<T>,
): Promise<T> {
  await mkdir(spoolRoot, { recursive: true })
  const directory = await mkdtemp(join(spoolRoot, 'input-'))
  try {
    return await job(directory)
  } finally {
    await rm(directory, { recursive: true, force: true })
  }
}
