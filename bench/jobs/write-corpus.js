// Writes every document of a corpus through the live path, once or several times over.
import { readDocuments } from '../corpora/json-lines.js'
import { createRandom } from '../lib/random.js'
import { inBatches } from '../workloads/batches.js'

const SEED = 5

export async function run(engine, { passes, batchSize, shuffle, ...input }) {
  const documents = readDocuments(input.path)
  const random = createRandom(SEED)
  const index = await engine.openIndex(input)
  const start = performance.now()
  for (let pass = 0; pass < passes; pass++) {
    const ordered = shuffle ? random.sample(documents, documents.length) : documents
    for (const batch of inBatches(ordered, batchSize)) await index.add(batch)
  }
  await index.idle()
  const ms = performance.now() - start
  await index.close()
  return { ms }
}
