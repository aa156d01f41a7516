// Puts the saved results into the documentation.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { PLAIN_CORPORA } from '../corpora/index.js'
import { ROOT } from '../lib/paths.js'
import { knownCorpora } from '../lib/plan.js'
import { runCommand } from '../lib/requirements.js'
import { readResult } from '../lib/results.js'
import { peersChart } from './peers-chart.js'
import { prefixChart } from './prefix-chart.js'

const PAGE = join(ROOT, 'docs', 'performance.md')
const IMAGES = join(ROOT, 'docs', 'images')

function tablesOf(name, suite) {
  return knownCorpora(suite).flatMap((corpus) => {
    const result = readResult(name, corpus)
    return result ? [`**${corpus}** (${result.machine}; ${result.date.slice(0, 10)})`, ...result.sections] : []
  })
}

/** A suite that has no markers yet is added at the end. */
function replaceBetweenMarkers(page, name, parts) {
  const [open, close] = [`<!-- bench:${name} -->`, `<!-- /bench:${name} -->`]
  const block = [open, ...parts, close].join('\n\n')
  const [from, to] = [page.indexOf(open), page.indexOf(close)]
  if (from < 0 && to < 0) return `${page}\n${block}\n`
  if (from < 0 || to < from) throw new Error(`docs/performance.md needs ${open} and then ${close}.`)
  return page.slice(0, from) + block + page.slice(to + close.length)
}

function drawCharts(corpus) {
  const [core, peers] = ['core', 'peers'].map((suite) => readResult(suite, corpus)?.raw)
  mkdirSync(IMAGES, { recursive: true })
  if (core) writeFileSync(join(IMAGES, `prefix-length-${corpus}.svg`), prefixChart(corpus, core))
  if (peers) writeFileSync(join(IMAGES, `peers-${corpus}.svg`), peersChart(corpus, peers, core))
}

export function writeReport(suites) {
  let page = existsSync(PAGE) ? readFileSync(PAGE, 'utf8') : '# Performance\n'
  for (const [name, suite] of Object.entries(suites)) {
    const tables = tablesOf(name, suite)
    if (tables.length > 0) page = replaceBetweenMarkers(page, name, tables)
    else console.error(`No results of ${name} are saved, so its tables stay as they are.`)
  }
  writeFileSync(PAGE, page)
  runCommand('npx', ['--no-install', 'biome', 'format', '--write', PAGE], { cwd: ROOT })
  for (const corpus of PLAIN_CORPORA) drawCharts(corpus)
}
