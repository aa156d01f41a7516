// What facets, filters, phrases and typos add to the cost of a keystroke.
import { SAMPLE_CORPORA } from '../corpora/index.js'
import { readDocuments } from '../corpora/json-lines.js'
import { buildIndex } from '../lib/build-index.js'
import { runJob } from '../lib/run-job.js'
import { mean, timesOf } from '../lib/statistics.js'
import { atMost, comparisonTable } from '../lib/tables.js'
import { drawFeatureWorkloads, phraseSearch, typoSearch, wordSearch } from '../workloads/features.js'
import { wideFacet } from './features-wide-facet.js'

export const corpora = SAMPLE_CORPORA
export const engines = ['halfword']

const FILTERS = { wordnet: 'partOfSpeech = "noun"', cities: 'population >= 5000' }

const featuresOf = ({ name, settings }) => [
  {
    name: 'three facets and a filter',
    searchOf: wordSearch,
    method: 'search',
    parameters: { facets: settings.facets, filter: FILTERS[name] },
    target: atMost(3),
  },
  { name: 'a phrase', searchOf: phraseSearch, affected: 'from its second word on', target: atMost(3) },
  {
    name: 'a typo',
    searchOf: typoSearch,
    parameters: { typos: 'auto' },
    affected: 'from the wrong letter on',
    target: atMost(5),
  },
]

async function measure(index, documents, { name, searchOf, method, parameters, affected, target }) {
  const { plain, featured } = drawFeatureWorkloads(documents, Object.keys(index.settings.search), searchOf)
  const timesFor = async (workload, feature) => {
    // A filter or a phrase can leave no hit, and the cost of forgiving typos then is not theirs.
    const input = { ...index, ...workload, method, parameters: { typos: 'off', ...feature } }
    return timesOf((await runJob('halfword', 'keystrokes', input)).answers)
  }
  const plainMs = await timesFor(plain)
  const featuredMs = await timesFor(featured, parameters)
  const common = { unit: 'ms', against: 'the same, plain' }
  const rows = [{ measure: `keystroke with ${name}`, ours: mean(featuredMs), theirs: mean(plainMs), target, ...common }]
  if (affected) {
    rows.push({
      measure: `keystroke with ${name}, ${affected}`,
      ours: mean(featuredMs.filter((_, at) => featured.isAffected[at])),
      theirs: mean(plainMs.filter((_, at) => plain.isAffected[at])),
      ...common,
    })
  }
  return { rows, raw: { name, queries: featured.measured, plainMs, featuredMs } }
}

export async function run(corpus) {
  const documents = readDocuments(corpus.path)
  const { index } = await buildIndex('halfword', corpus)
  const parts = []
  for (const feature of featuresOf(corpus)) parts.push(await measure(index, documents, feature))
  parts.push(await wideFacet(corpus, documents))
  return {
    sections: ['Mean times:', comparisonTable(parts.flatMap(({ rows }) => rows))],
    mismatches: parts.flatMap(({ mismatches = [] }) => mismatches),
    raw: parts.map(({ raw }) => raw),
  }
}
