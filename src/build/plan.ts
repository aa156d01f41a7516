/** Block boundaries and block sizes for a load, from a sample of its input. */
import { withRoom } from '../codec/arrays.js'
import type { Key } from '../codec/keys.js'
import type { Vocabulary } from '../codec/vocabulary.js'
import type { Source } from '../input/index.js'
import type { Layout } from '../schema/layout.js'
import { rangeOfBlock } from '../store/manifest.js'
import { Analyser, LAST } from './analyser.js'
import { chooseCuts } from './boundaries.js'
import { JoinedSources } from './joined-sources.js'
import { samplePassages } from './passages.js'
import { TermTable } from './term-table.js'
import { idealBlockPostings, type Tuning } from './tuning.js'

const PASSAGE_BYTES = 512
/** Blocks grow in number with the square root of the input, and each needs a few hundred postings. */
const sampleBytes = (inputBytes: number): number => Math.max(128 * 1024, 200 * Math.sqrt(inputBytes))

export interface PlanTask {
  sources: Source[]
  layout: Layout
  /** The blocks there are, and their postings in all. */
  lows: Key[]
  postings: number
  tuning: Tuning
}

export interface Plan {
  /** The first keys of the blocks there will be. Those of the task are among them. */
  lows: Key[]
  /** The bytes that the load is expected to add to each. */
  bytes: number[]
  samplingMs: number
}

/** Estimates for the whole input, by term. */
interface Estimates {
  vocabulary: Vocabulary
  postings: Float64Array
  bytes: Float64Array
}

/** About what a number's code takes once the chunk's order fits it. */
const codeBits = (value: number): number => (value === 0 ? 0.5 : 33 - Math.clz32(value))

function estimate({ sources, layout }: PlanTask): Estimates {
  const table = new TermTable([''])
  const analyser = new Analyser(layout, table)
  const input = new JoinedSources(sources)
  /** For each term, its postings and the bits of its frequencies and positions in turn. */
  let tallies: Float64Array = new Float64Array(4096)
  let docs = 0
  const tally = (document: object): void => {
    analyser.analyse(document)
    docs++
    tallies = withRoom(tallies, table.size * 2, 2)
    const { count, terms, repeats, firstOccurrences, following, positions } = analyser
    for (let posting = 0; posting < count; posting++) {
      let bits = codeBits(repeats[posting])
      for (let at = firstOccurrences[posting], before = 0; at !== LAST; before = positions[at], at = following[at]) {
        bits += codeBits(positions[at] - before)
      }
      tallies[2 * terms[posting]]++
      tallies[2 * terms[posting] + 1] += bits
    }
  }
  try {
    const scale = samplePassages(input, sampleBytes(input.size), PASSAGE_BYTES, tally)
    const terms = Array.from({ length: table.size }, (_, term) => term)
    const vocabulary = table.sort(terms)
    const postings = new Float64Array(terms.length)
    const bytes = new Float64Array(terms.length)
    terms.forEach((term, at) => {
      const seen = tallies[2 * term]
      // Document and word together take the bits of the gap between two documents with that word.
      const postingBits = Math.log2(docs / seen) * seen + tallies[2 * term + 1]
      // A word seen once stands for unseen ones too, more of them the smaller the sample (Heaps' law).
      const spellings = seen === 1 ? Math.sqrt(scale) : 1
      postings[at] = seen * scale
      bytes[at] = (postingBits * scale) / 8 + spellings * (2 + vocabulary.lengthOf(at) - vocabulary.sharedBytes(at))
    })
    return { vocabulary, postings, bytes }
  } finally {
    input.close()
  }
}

const total = (values: Float64Array, from: number, to: number): number =>
  values.subarray(from, to).reduce((sum, value) => sum + value, 0)

export function planLoad(task: PlanTask): Plan {
  const started = performance.now()
  const { vocabulary, postings, bytes } = estimate(task)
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
  return { lows, bytes: reserves, samplingMs: performance.now() - started }
}
