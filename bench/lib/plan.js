// Turns the command line into a list of runs.
import { parseArgs } from 'node:util'

const listOf = (text) => text?.split(',')
const knownEngines = (suite) => [...suite.engines, ...(suite.optionalEngines ?? [])]

function requireKnown(kind, chosen = [], known) {
  const unknown = chosen.find((name) => !known.includes(name))
  if (unknown !== undefined)
    throw new Error(`No ${kind} "${unknown}" here. Choose from: ${[...new Set(known)].join(', ')}.`)
}

/** Returns `{ name, suite, corpus, engines }` for each pair of a suite and a corpus that the arguments choose. */
export function planRuns(args, suites) {
  const options = { corpus: { type: 'string' }, engines: { type: 'string' } }
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true })
  const names = positionals.length > 0 ? positionals : Object.keys(suites)
  requireKnown('suite', names, Object.keys(suites))
  const [corpora, engines] = [listOf(values.corpus), listOf(values.engines)]
  const offered = (choicesOf) => names.flatMap((name) => choicesOf(suites[name]))
  requireKnown(
    'corpus',
    corpora,
    offered((suite) => suite.corpora),
  )
  requireKnown('engine', engines, offered(knownEngines))

  return names.flatMap((name) => {
    const suite = suites[name]
    const chosen = engines ? knownEngines(suite).filter((engine) => engines.includes(engine)) : suite.engines
    if (chosen.length === 0) return []
    return suite.corpora
      .filter((corpus) => !corpora || corpora.includes(corpus))
      .map((corpus) => ({ name, suite, corpus, engines: chosen }))
  })
}
