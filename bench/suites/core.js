// Load, size and keystrokes beside Lucene and FTS5.
import { PLAIN_CORPORA } from '../corpora/index.js'
import { openDocuments } from '../corpora/json-lines.js'
import { buildIndex } from '../lib/build-index.js'
import { crossCheck } from '../lib/cross-check.js'
import { runJob } from '../lib/run-job.js'
import { comparisonTable } from '../lib/tables.js'
import { plainKeystrokes } from '../workloads/keystrokes.js'
import { keystrokeBreakdown, keystrokeRows } from './core-keystroke-report.js'
import { loadRows } from './core-load-report.js'

const FTS5_ALLOWANCE_MS = 60_000
const SMALL_MEMORY_MB = 256

export const corpora = PLAIN_CORPORA
export const engines = ['halfword', 'lucene', 'fts5']
export const optionalEngines = ['fts5-prefix']

export async function run(corpus, chosenEngines) {
  // This also reads the corpus, so that the first engine to load finds it in the page cache as the others do.
  const workload = plainKeystrokes(openDocuments(corpus.path))
  const loads = {}
  const answers = {}
  for (const engine of chosenEngines) {
    loads[engine] = await buildIndex(engine, corpus)
    const allowanceMs = engine.startsWith('fts5') ? FTS5_ALLOWANCE_MS : 0
    answers[engine] = (await runJob(engine, 'keystrokes', { ...loads[engine].index, ...workload, allowanceMs })).answers
  }
  const needsSmallLoad = corpus.name === 'linux' && loads.halfword && loads.halfword.load.memory !== SMALL_MEMORY_MB
  const smallLoad = needsSmallLoad ? await buildIndex('halfword', corpus, { memory: SMALL_MEMORY_MB }) : undefined
  return {
    sections: [
      comparisonTable([...keystrokeRows(workload, answers), ...loadRows(corpus, loads, smallLoad)]),
      ...keystrokeBreakdown(workload, answers, FTS5_ALLOWANCE_MS),
    ],
    mismatches: crossCheck(workload.measured, answers),
    raw: { loads, smallLoad, queries: workload.measured, answers },
  }
}
