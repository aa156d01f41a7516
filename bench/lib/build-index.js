import { watchingDisk } from './disk.js'
import { scratchDirectory } from './paths.js'
import { runJob } from './run-job.js'

/** Loads a corpus into a new directory, then settles it. `index` is what later jobs need to open it. */
export async function buildIndex(engine, corpus, { memory, options } = {}) {
  const index = { ...corpus, dir: scratchDirectory(`${engine}-${corpus.name}`) }
  const load = await watchingDisk(index.dir, () => runJob(engine, 'load', { ...index, memory, options }))
  const settled = await runJob(engine, 'settle', index)
  return { index, load, ...settled }
}
