import { availableParallelism, cpus, totalmem } from 'node:os'
import { relative } from 'node:path'
import { prepareCorpus, thinCorpus } from './corpora/index.js'
import { FLAG_HELP } from './lib/flags.js'
import { clearScratch } from './lib/paths.js'
import { planRuns } from './lib/plan.js'
import { saveResult } from './lib/results.js'
import { writeReport } from './report/index.js'
import * as core from './suites/core.js'
import * as features from './suites/features.js'
import * as growth from './suites/growth.js'
import * as http from './suites/http.js'
import * as largeInputs from './suites/large-inputs.js'
import * as paper from './suites/paper.js'
import * as peers from './suites/peers.js'
import * as relevance from './suites/relevance.js'
import * as replicas from './suites/replicas.js'
import * as shards from './suites/shards.js'
import * as writes from './suites/writes.js'

// Its third parameter takes sizes, not flags.
const atFullSize = { ...largeInputs, run: (corpus, engines) => largeInputs.run(corpus, engines) }
const SUITES = {
  core,
  peers,
  http,
  growth,
  paper,
  writes,
  relevance,
  features,
  replicas,
  shards,
  'large-inputs': atFullSize,
}
const USAGE = `Usage: npm run bench -- [${Object.keys(SUITES).join('|')}...] [--corpus a,b] [--engines a,b] [FLAGS]
       node bench/main.js report

${FLAG_HELP}`
const MISMATCHES_SHOWN = 10

const machine =
  `${cpus()[0]?.model}, ${availableParallelism()} cores, ` +
  `${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.versions.node}`

async function execute({ name, suite, corpus, engines, flags }) {
  console.error(`Running ${name} on ${corpus}.`)
  const started = performance.now()
  const documents = await thinCorpus(await prepareCorpus(corpus), flags.stride)
  const { sections, mismatches, raw } = await suite.run(documents, engines, flags)
  if (flags.stride > 1) sections.unshift(`A trial on one document in ${flags.stride}.`)
  const path = saveResult(name, corpus, { machine, date: new Date(), flags, sections, mismatches, raw })
  console.log(`## ${name}: ${corpus}\n\n${sections.join('\n\n')}\n`)
  console.error(
    `That took ${Math.round((performance.now() - started) / 1000)} s. Raw results are in ${relative('.', path)}.`,
  )
  if (mismatches.length > 0) {
    const examples = mismatches.slice(0, MISMATCHES_SHOWN).join('\n')
    throw new Error(`WRONG ANSWERS: ${mismatches.length} mismatches void the figures above.\n${examples}`)
  }
}

async function main(args) {
  if (args.includes('--help')) return console.log(USAGE)
  if (args[0] === 'report') return writeReport(SUITES)
  const runs = planRuns(args, SUITES)
  console.log(`${machine}\n`)
  for (const run of runs) await execute(run).finally(clearScratch)
}

// Scratch indexes are large, so an interrupted run removes them too.
process.once('SIGINT', () => {
  clearScratch()
  process.exit(130)
})

try {
  await main(process.argv.slice(2))
} catch (error) {
  // A plain Error is one of the benchmark's own messages. Anything else is worth its stack.
  console.error(error.constructor === Error || error.code?.startsWith('ERR_PARSE_ARGS') ? error.message : error)
  process.exitCode = 1
}
