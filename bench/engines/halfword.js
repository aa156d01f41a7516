import { join } from 'node:path'
import { DEFAULT_MEMORY_MB, open } from '../../dist/index.js'
import { directoryBytes } from '../lib/disk.js'

const NAME = 'bench'
const KEYSTROKE = { fields: [], typos: 'off' }

const openDatabase = (dir) => open(dir, { workers: 2 })

export async function load({ dir, path, settings, memory = DEFAULT_MEMORY_MB }) {
  const db = await openDatabase(dir)
  const report = await db.load(NAME, path, { settings, memory })
  await db.close()
  return { memory, report }
}

/** Only measures: the index is searched as the load left it. */
export async function settle({ dir }) {
  const db = await openDatabase(dir)
  const stats = await db.index(NAME).stats()
  await db.close()
  const isPostingsOrVocabulary = (file) => file === 'manifest' || file.startsWith('postings-')
  return { stats, indexBytes: directoryBytes(join(dir, 'indexes', NAME), isPostingsOrVocabulary) }
}

/** `method` and `parameters` choose the query that a keystroke makes. */
export async function openIndex({ dir, settings, create, method = 'complete', parameters }) {
  const db = await openDatabase(dir)
  const index = create ? await db.createIndex(NAME, settings) : db.index(NAME)
  const request = { ...KEYSTROKE, ...parameters }
  return {
    keystroke: (q) => index[method]({ q, ...request }),
    best: async (q, limit) => (await index[method]({ q, limit, fields: [] })).hits.map((hit) => hit.id),
    add: (documents) => index.add(documents),
    idle: () => index.idle(),
    close: () => db.close(),
  }
}
