/** Block boundaries, block sizes and the workers' shares for a load, from a sample of its input. */

import type { Key } from '../codec/keys.js'
import { Vocabulary } from '../codec/vocabulary.js'
import type { Source } from '../input/index.js'
import { type Address, kernels } from '../kernels/kernels.js'
import { intsAt, withTemporaries } from '../kernels/memory.js'
import type { Layout } from '../schema/layout.js'
import { rangeOfBlock } from '../store/manifest.js'
import { Analyser } from './analyser.js'
import { chooseCuts } from './boundaries.js'
import { Effort } from './effort.js'
import { JoinedSources } from './joined-sources.js'
import { samplePassages } from './passages.js'
import { createTermTable } from './term-table.js'
import { idealBlockPostings, type Tuning } from './tuning.js'

/** What the code of a gap takes beyond its logarithm. */
const GAP_CODE_BITS = 1
const PASSAGE_BYTES = 512
/** Blocks grow in number with the square root of the input, and each needs a few hundred postings. */
const sampleBytes = (inputBytes: number): number => Math.max(128 * 1024, 200 * Math.sqrt(inputBytes))

export interface PlanTask {
  sources: Source[]
  layout: Layout
  /** The blocks there are, and their postings in all. */
  lows: Key[]
  postings: number
  /** The load keeps one in so many documents. */
  shards: number
  workers: number
  tuning: Tuning
}

export interface Plan {
  /** The first keys of the blocks there will be. Those of the task are among them. */
  lows: Key[]
  /** The bytes that the load is expected to add to each. */
  bytes: number[]
  /** Where the share of each worker starts in the input, and the last ends. */
  edges: number[]
  samplingMs: number
}

/** Estimates for the whole input, by term. */
interface Estimates {
  vocabulary: Vocabulary
  postings: Float64Array
  bytes: Float64Array
  edges: number[]
}

function estimate({ sources, layout, shards, workers, tuning }: PlanTask, table: Address): Estimates {
  const analyser = new Analyser(layout, table)
  const input = new JoinedSources(sources)
  const effort = new Effort(input.size)
  let scale: number
  kernels.beginSample()
  try {
    scale = samplePassages(
      input,
      tuning.sampleBytes ?? sampleBytes(input.size),
      PASSAGE_BYTES,
      (document, _, offset) => {
        analyser.analyse(document)
        effort.add(offset, kernels.addToSample(table))
      },
    )
  } finally {
    input.close()
  }
  scale /= shards
  const vocabulary = new Vocabulary(kernels.sampleVocabulary(table))
  const tallies = intsAt(kernels.sampleTallies(vocabulary.address), 3 * vocabulary.size)
  const postings = new Float64Array(vocabulary.size)
  const bytes = new Float64Array(vocabulary.size)
  for (let term = 0; term < vocabulary.size; term++) {
    const seen = tallies[3 * term]
    // Document and word together take the bits of the gap between two documents with that word.
    const bits = (Math.log2(effort.docs / seen) + GAP_CODE_BITS) * seen + tallies[3 * term + 1]
    // A word seen once stands for unseen ones too, more of them the smaller the sample (Heaps' law).
    const spellings = seen === 1 ? Math.sqrt(scale) : 1
    postings[term] = seen * scale
    bytes[term] = (bits * scale) / 8 + spellings * (2 + tallies[3 * term + 2])
  }
  return { vocabulary, postings, bytes, edges: effort.edges(workers, scale) }
}

const total = (values: Float64Array, from: number, to: number): number =>
  values.subarray(from, to).reduce((sum, value) => sum + value, 0)

function planFrom({ vocabulary, postings, bytes, edges }: Estimates, task: PlanTask): Omit<Plan, 'samplingMs'> {
  const ideal = idealBlockPostings(task.postings + total(postings, 0, postings.length), task.tuning)
  const existing = task.lows.map((low) => ({ low }))
  const lows = task.lows.flatMap((low, block) => {
    const { high } = rangeOfBlock(existing, block)
    const [from, to] = [vocabulary.seek(low), vocabulary.seek(high)]
    if (total(postings, from, to) <= ideal) return [low]
    return [low, ...chooseCuts(vocabulary, postings, from, to, ideal).filter((cut) => cut > low && cut < high)]
  })
  const starts = [...lows.map((low) => vocabulary.seek(low)), vocabulary.size]
  const reserves = lows.map((_, at) => total(bytes, starts[at], starts[at + 1]) * task.tuning.reserveFactor)
  return { lows, bytes: reserves, edges }
}

export function planLoad(task: PlanTask): Plan {
  const started = performance.now()
  const table = createTermTable([''])
  try {
    return { ...withTemporaries(() => planFrom(estimate(task, table), task)), samplingMs: performance.now() - started }
  } finally {
    kernels.destroyTermTable(table)
  }
}
