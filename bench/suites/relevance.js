// How soon the wanted document shows, beside MiniSearch and FTS5.
import { SAMPLE_CORPORA } from '../corpora/index.js'
import { readDocuments } from '../corpora/json-lines.js'
import { buildIndex } from '../lib/build-index.js'
import { runJob } from '../lib/run-job.js'
import { mean } from '../lib/statistics.js'
import { atLeast, comparisonTable, labelOf, over, under } from '../lib/tables.js'
import { drawTitles } from '../workloads/titles.js'

export const corpora = SAMPLE_CORPORA
export const engines = ['halfword', 'minisearch', 'fts5']

const percentFound = (results) => 100 * mean(results.map(({ isFound }) => Number(isFound)))

const UNIQUE_TITLE = { name: 'unique title is the first hit', unit: '%', of: ({ unique }) => percentFound(unique) }
const MEASURES = [
  {
    name: 'keystrokes until among the first five',
    of: ({ typed }) => mean(typed.map(({ keystrokes }) => keystrokes)),
    target: under(1),
  },
  { name: 'among the first five at some keystroke', unit: '%', of: ({ typed }) => percentFound(typed) },
  {
    name: 'among the first five despite a typo',
    unit: '%',
    of: ({ misspelled }) => percentFound(misspelled),
    target: over(1),
  },
  UNIQUE_TITLE,
]

function rowsOf(sample, results) {
  const figureOf = (measure, engine) => results[engine] && measure.of(results[engine][sample])
  const row = (measure, method, rest) => ({
    measure: `${measure.name}, \`${method}\``,
    unit: measure.unit,
    ours: figureOf(measure, method),
    ...rest,
  })
  const peerRows = MEASURES.flatMap((measure) => [
    ...['minisearch', 'fts5'].map((peer) =>
      row(measure, 'search', { against: labelOf(peer), theirs: figureOf(measure, peer), target: measure.target }),
    ),
    row(measure, 'complete', { against: '`search`', theirs: figureOf(measure, 'search') }),
  ])
  return [...peerRows, row(UNIQUE_TITLE, 'search', { against: 'always', theirs: 100, target: atLeast(0.98) })]
}

export async function run(corpus, chosenEngines) {
  const samples = drawTitles(readDocuments(corpus.path), corpus.settings)
  const results = {}
  for (const engine of chosenEngines) {
    const { index } = await buildIndex(engine, corpus)
    // Halfword's results go by the name of its method, the peers' by their own.
    for (const method of engine === 'halfword' ? ['search', 'complete'] : [undefined]) {
      results[method ?? engine] = await runJob(engine, 'find-titles', { ...index, samples, method })
    }
  }
  const sections = Object.keys(samples).flatMap((name) => [`Titles ${name}:`, comparisonTable(rowsOf(name, results))])
  return { sections, mismatches: [], raw: results }
}
