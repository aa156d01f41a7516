/** Merging, purging and splitting are one job: decode some runs of a block, and encode what is kept. */
import type { Bits } from '../codec/bits.js'
import type { Key, KeyRange } from '../codec/keys.js'
import { type EncodedRun, encodeRun, joinPostings, POSITIONS, vocabularyOfPostings } from '../codec/run.js'
import { type Address, kernels } from '../kernels/kernels.js'
import { Allocation, intAt, intsAt, temporaryCopy, temporaryInts, withTemporaries } from '../kernels/memory.js'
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

function rewriteBlock({ runs, split, low, high }: BlockRewrite, kept: Address): BlockPiece[] {
  const all = joinPostings(
    runs.map(({ bytes, first }) => kernels.openRun(temporaryCopy(bytes), first)),
    POSITIONS,
  )
  const vocabulary = vocabularyOfPostings(all)
  const { size } = vocabulary
  const cuts =
    typeof split === 'number'
      ? chooseCuts(vocabulary, intsAt(kernels.countByTerm(all, kept), size), 0, size, split)
      : split
  const lows = [low, ...cuts.filter((cut) => cut > low && cut < high)]
  const pieces = kernels.dividePostings(
    all,
    kept,
    temporaryInts([...lows.map((key) => vocabulary.seek(key)), size]),
    lows.length,
  )
  return lows.map((key, at) => ({ low: key, run: encodeRun(intAt(pieces, at)) }))
}

/** Rewrites blocks into their pieces, with only the postings of the documents in `kept`. */
export class BlockRewriter {
  private readonly kept = new Allocation()

  constructor(kept: Bits) {
    intsAt(this.kept.room(kept.byteLength), kept.length).set(kept)
  }

  rewrite(block: BlockRewrite): BlockPiece[] {
    return withTemporaries(() => rewriteBlock(block, this.kept.address))
  }

  destroy(): void {
    this.kept.free()
  }
}

export function rewriteBlocks({ blocks, kept }: { blocks: BlockRewrite[]; kept: Bits }): BlockPiece[][] {
  const rewriter = new BlockRewriter(kept)
  try {
    return blocks.map((block) => rewriter.rewrite(block))
  } finally {
    rewriter.destroy()
  }
}
