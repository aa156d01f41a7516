// Keystrokes beside Lucene; load and size beside Lucene and FTS5.
import { PLAIN_CORPORA } from '../corpora/index.js'
import { openDocuments } from '../corpora/json-lines.js'
import { buildIndex } from '../lib/build-index.js'
import { crossCheck } from '../lib/cross-check.js'
import { scratchDirectory } from '../lib/paths.js'
import { alternate, mapValues, medianAnswers, medianRun } from '../lib/repeat.js'
import { runJob } from '../lib/run-job.js'
import { comparisonTable } from '../lib/tables.js'
import { plainKeystrokes } from '../workloads/keystrokes.js'
import { firstKeystrokes, smallCache, startToFirstAnswer } from './core-cold.js'
import { keystrokeBreakdown, keystrokeRows, spreadNote } from './core-keystroke-report.js'
import { loadRows, workersNote } from './core-load-report.js'

const SMALL_MEMORY_MB = 256

export const corpora = PLAIN_CORPORA
export const engines = ['halfword', 'lucene', 'fts5']

/** Nothing watches the disk here: beside one worker that would be free, and beside two it would take from them. */
async function timeLoad(corpus, workers) {
  const dir = scratchDirectory(`halfword-${corpus.name}`)
  return (await runJob('halfword', 'load', { ...corpus, dir, options: { workers } })).ms
}

/** These replace Halfword's index, so they come last. */
async function otherLoads(corpus, { repeats }) {
  const withWorkers = (workers) => () => timeLoad(corpus, workers)
  const workerMs = await alternate(2 * repeats + 1, { one: withWorkers(1), two: withWorkers(2) })
  if (corpus.name !== 'linux') return { workerMs }
  return { workerMs, smallLoad: await buildIndex('halfword', corpus, { memory: SMALL_MEMORY_MB }) }
}

export async function run(corpus, chosenEngines, flags) {
  // This also reads the corpus, so that the first engine to load finds it in the page cache as the others do.
  const workload = plainKeystrokes(openDocuments(corpus.path))
  // A run on linux is long enough to even out the machine's noise.
  const repeats = corpus.name === 'linux' ? 1 : flags.repeats
  const builds = await alternate(
    repeats,
    Object.fromEntries(chosenEngines.map((engine) => [engine, () => buildIndex(engine, corpus)])),
  )
  const loads = mapValues(builds, (list) => medianRun(list, ({ load }) => load.ms))
  const { fts5: _, ...typedInto } = loads
  const runs = await alternate(
    repeats,
    mapValues(
      typedInto,
      ({ index }, engine) =>
        () =>
          runJob(engine, 'keystrokes', { ...index, ...workload }),
    ),
  )
  const answers = mapValues(runs, (list) => medianAnswers(list))
  const parts = []
  for (const experiment of loads.halfword ? [firstKeystrokes, startToFirstAnswer, smallCache] : []) {
    parts.push(await experiment({ index: loads.halfword.index, workload, warm: answers, repeats, flags }))
  }
  const others = loads.halfword ? await otherLoads(corpus, flags) : {}
  const rows = [
    ...keystrokeRows(workload, answers),
    ...parts.flatMap(({ rows }) => rows),
    ...loadRows(corpus, loads, others),
  ]
  return {
    sections: [
      comparisonTable(rows),
      ...(repeats > 1 ? [spreadNote(runs)] : []),
      ...parts.flatMap(({ notes = [] }) => notes),
      ...(others.workerMs ? [workersNote(others.workerMs)] : []),
      keystrokeBreakdown(workload, answers),
    ],
    mismatches: [...crossCheck(workload.measured, answers), ...parts.flatMap(({ mismatches }) => mismatches)],
    raw: Object.assign({ loads, ...others, queries: workload.measured, answers }, ...parts.map(({ raw }) => raw)),
  }
}
