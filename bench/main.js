import { writeFileSync } from 'node:fs'
import { availableParallelism, cpus, totalmem } from 'node:os'
import { relative } from 'node:path'
import { prepareCorpus } from './corpora/index.js'
import { cachePath, clearScratch } from './lib/paths.js'
import { planRuns } from './lib/plan.js'
import * as core from './suites/core.js'
import * as features from './suites/features.js'
import * as largeInputs from './suites/large-inputs.js'
import * as relevance from './suites/relevance.js'
import * as writes from './suites/writes.js'

const SUITES = { core, writes, relevance, features, 'large-inputs': largeInputs }
const USAGE = `Usage: npm run bench -- [${Object.keys(SUITES).join('|')}...] [--corpus a,b] [--engines a,b]`
const MISMATCHES_SHOWN = 10

const machine =
  `${cpus()[0]?.model}, ${availableParallelism()} cores, ` +
  `${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.versions.node}`

async function execute({ name, suite, corpus, engines }) {
  console.error(`Running ${name} on ${corpus}.`)
  const { sections, mismatches, raw } = await suite.run(await prepareCorpus(corpus), engines)
  const path = cachePath(`${name}-${corpus}.json`)
  writeFileSync(path, JSON.stringify({ machine, date: new Date(), mismatches, raw }))
  console.log(`## ${name}: ${corpus}\n\n${sections.join('\n\n')}\n`)
  console.error(`Raw results are in ${relative('.', path)}.`)
  if (mismatches.length > 0) {
    const examples = mismatches.slice(0, MISMATCHES_SHOWN).join('\n')
    throw new Error(`WRONG ANSWERS: ${mismatches.length} mismatches void the figures above.\n${examples}`)
  }
}

async function main(args) {
  if (args.includes('--help')) return console.log(USAGE)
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
