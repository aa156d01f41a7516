// The memory that a huge JSON array needs, and how the time for one document grows with its size.
import { createWriteStream, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { openDocuments } from '../corpora/json-lines.js'
import { scratchDirectory } from '../lib/paths.js'
import { runJob } from '../lib/run-job.js'
import { atMost, comparisonTable, figure, MB } from '../lib/tables.js'

const SIZES = { arrayBytes: 1024 * MB, documentBytes: 10 * MB }
const MEMORY_MB = [512, 256]
const MEMORY_ALLOWANCE_MB = 300
/** A quarter of the size takes a quarter of the time if that is linear, and a sixteenth if it is quadratic. */
const SHRINK = 4
const NOISE = 1.5
const REPEATS = 3

export const corpora = ['gcide']
export const engines = ['halfword']

const load = (corpus, path, memory) =>
  runJob('halfword', 'load', { ...corpus, path, memory, dir: scratchDirectory('large-index') })

/** The corpus over and over with new ids, on a single line. Returns how many documents that makes. */
async function writeArray(path, documents, bytes) {
  let count = 0
  function* pieces() {
    for (let written = 0; written < bytes; count++) {
      const json = JSON.stringify({ ...documents.at(count % documents.length), id: String(count) })
      written += json.length + 1
      yield (count === 0 ? '[' : ',') + json
    }
    yield ']'
  }
  await pipeline(pieces, createWriteStream(path, { flush: true }))
  return count
}

async function hugeArray(corpus, documents, bytes) {
  const path = join(scratchDirectory('large-input'), 'array.json')
  const count = await writeArray(path, documents, bytes)
  const loads = []
  for (const memory of MEMORY_MB) loads.push(await load(corpus, path, memory))
  return {
    rows: loads.map(({ memory, peakMemoryBytes }) => ({
      measure: `peak memory for a JSON array of ${figure(statSync(path).size / MB, 'MB')}`,
      unit: 'MB',
      ours: peakMemoryBytes / MB,
      against: `--memory ${memory} plus ${MEMORY_ALLOWANCE_MB} MB`,
      theirs: memory + MEMORY_ALLOWANCE_MB,
      target: atMost(1),
    })),
    mismatches: loads.flatMap(({ report }) => (report.count === count ? [] : [`${report.count} of ${count} loaded`])),
    loads,
  }
}

/** The least of several times for loading one document. */
async function documentMs(corpus, documents, bytes) {
  let body = ''
  for (let at = 0; body.length < bytes; at++) body += `${documents.at(at % documents.length).body} `
  const path = join(scratchDirectory('large-input'), 'document.jsonl')
  writeFileSync(path, `${JSON.stringify({ id: '0', body: body.slice(0, bytes) })}\n`)
  const times = []
  for (let repeat = 0; repeat < REPEATS; repeat++) times.push((await load(corpus, path)).ms)
  return Math.min(...times)
}

export async function run(corpus, _engines, { arrayBytes, documentBytes } = SIZES) {
  const documents = openDocuments(corpus.path)
  const { rows, mismatches, loads } = await hugeArray(corpus, documents, arrayBytes)
  const startMs = await documentMs(corpus, documents, 100)
  const smallMs = await documentMs(corpus, documents, documentBytes / SHRINK)
  const largeMs = await documentMs(corpus, documents, documentBytes)
  const growth = {
    measure: `load of one document of ${figure(documentBytes / MB, 'MB')}, beyond that of a tiny one`,
    unit: 'ms',
    ours: largeMs - startMs,
    against: `${SHRINK} times that of ${figure(documentBytes / SHRINK / MB, 'MB')}`,
    theirs: SHRINK * (smallMs - startMs),
    target: atMost(NOISE),
  }
  return { sections: [comparisonTable([...rows, growth])], mismatches, raw: { loads, startMs, smallMs, largeMs } }
}
