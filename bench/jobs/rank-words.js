// Compresses the word column of every block with each ranking of kernels/ranking.ts.
import { readFileSync } from 'node:fs'
import { alternate, mapValues } from '../lib/repeat.js'
import { p50, sum } from '../lib/statistics.js'
import { blockWords } from '../workloads/block-words.js'

/** A pass takes milliseconds, and the first ones run before the optimising compiler is done. */
const PASSES = 15

function entropyBits({ symbols, alphabet }) {
  const counts = new Array(alphabet).fill(0)
  for (const symbol of symbols) counts[symbol]++
  return sum(counts.map((count) => count * Math.log2(symbols.length / count)))
}

export async function run(_engine, { wasmPath, blocks, ...corpus }) {
  const memory = new WebAssembly.Memory({ initial: 32, maximum: 65_536, shared: true })
  const { exports: kernels } = (await WebAssembly.instantiate(readFileSync(wasmPath), { env: { memory } })).instance
  const all = blockWords(corpus, blocks)
  const columns = all.filter(({ alphabet }) => alphabet > 1)
  for (const column of columns) {
    column.address = kernels.resizeBytes(0, column.symbols.byteLength)
    new Int32Array(memory.buffer, column.address >>> 0, column.symbols.length).set(column.symbols)
  }
  const methods = { sorted: kernels.SORTED.value, plain: kernels.PLAIN.value, refined: kernels.REFINED.value }
  function pass(method, alsoCode) {
    const start = performance.now()
    let bytes = 0
    for (const { address, symbols, alphabet } of columns) {
      bytes += kernels.compress(method, address, symbols.length, alphabet, alsoCode)
    }
    return { bytes, ms: performance.now() - start }
  }
  const passes = (alsoCode) =>
    alternate(
      PASSES,
      mapValues(methods, (method) => () => pass(method, alsoCode)),
    )
  const [ranked, coded] = [await passes(false), await passes(true)]
  const medianMs = (runs) => p50(runs.map(({ ms }) => ms))
  return {
    blocks: columns.length,
    postings: sum(columns.map(({ symbols }) => symbols.length)),
    entropyBytes: sum(columns.map(entropyBits)) / 8,
    methods: mapValues(coded, (runs, name) => ({
      bytes: runs[0].bytes,
      ms: medianMs(runs),
      rankMs: medianMs(ranked[name]),
    })),
    mismatches: all
      .filter(({ postings, symbols }) => postings !== symbols.length)
      .map(({ from, postings, symbols }) => `block "${from}" has ${postings} postings, its corpus ${symbols.length}`),
  }
}
