/** Merging, purging and splitting are one job: decode some runs of a block, and encode what is kept. */
import { type Bits, hasBit } from '../codec/bits.js'
import type { Key, KeyRange } from '../codec/keys.js'
import { mergeVocabularies, remap } from '../codec/merge-vocabularies.js'
import { countRepeats, type EncodedRun, encodeRun, PostingSpace, type Postings, RunReader } from '../codec/run.js'
import { selectPostings } from '../codec/select-postings.js'
import { chooseCuts } from './boundaries.js'

export interface BlockRewrite extends KeyRange {
  runs: { bytes: Uint8Array; first: number }[]
  /** Where to split the block; or the ideal size of the pieces, to have the cuts chosen. */
  split: Key[] | number
}

export interface BlockPiece {
  low: Key
  /** Missing if no posting is left. */
  run?: EncodedRun
}

function joinRuns(runs: BlockRewrite['runs']): Postings {
  const readers = runs.map(({ bytes, first }) => new RunReader(bytes, first))
  const { vocabulary, maps } = mergeVocabularies(readers.map((reader) => reader.vocabulary))
  const parts = readers.map((reader) => reader.decode(new PostingSpace(), true))
  const total = (measure: (part: Postings) => number): number => parts.reduce((sum, part) => sum + measure(part), 0)
  const all = new PostingSpace().postings(
    vocabulary,
    total((part) => part.count),
    total((part) => part.positionGaps.length),
  )
  let count = 0
  let gaps = 0
  parts.forEach((part, at) => {
    remap(part.terms, part.count, maps[at])
    for (const column of ['docs', 'terms', 'repeats', 'firstPositions'] as const) all[column].set(part[column], count)
    all.positionGaps.set(part.positionGaps, gaps)
    count += part.count
    gaps += countRepeats(part.repeats, 0, part.count)
  })
  return all
}

function cutsFor({ vocabulary, terms, docs, count }: Postings, kept: Bits, ideal: number): Key[] {
  const weights = new Int32Array(vocabulary.size)
  for (let at = 0; at < count; at++) if (hasBit(kept, docs[at])) weights[terms[at]]++
  return chooseCuts(vocabulary, weights, 0, vocabulary.size, ideal)
}

/** The pieces of each block, in order, with only the postings of documents in `kept`. */
export function rewriteBlocks({ blocks, kept }: { blocks: BlockRewrite[]; kept: Bits }): BlockPiece[][] {
  const space = new PostingSpace()
  return blocks.map(({ runs, split, low, high }) => {
    const all = joinRuns(runs)
    const cuts = typeof split === 'number' ? cutsFor(all, kept, split) : split
    const bounds = [low, ...cuts.filter((cut) => cut > low && cut < high), high]
    return bounds.slice(0, -1).map((start, at) => {
      const piece = selectPostings(all, all.vocabulary.seek(start), all.vocabulary.seek(bounds[at + 1]), kept, space)
      return { low: start, run: piece.count > 0 ? encodeRun(piece) : undefined }
    })
  })
}
