import { ByteWriter } from '../codec/bytes.js'
import { type EncodedRun, encodeRun } from '../codec/run.js'
import { type Address, kernels } from '../kernels/kernels.js'
import { intAt, temporaryInts, withTemporaries } from '../kernels/memory.js'

export interface BlockRun extends EncodedRun {
  block: number
}

/** Holds postings by groups of blocks, until a group is dealt out to its blocks and encoded. */
export class Accumulator {
  private readonly address: Address
  private readonly groups: number[][]
  private readonly output = new ByteWriter()

  /** `groups` lists the blocks of each group. `capacity` only sets the size of its pages. */
  constructor(table: Address, groups: number[][], capacity: number) {
    const groupOf: number[] = []
    groups.forEach((blocks, group) => {
      for (const block of blocks) groupOf[block] = group
    })
    const pageBytes = Math.max(64, Math.min(32 * 1024, Math.floor(capacity / groups.length / 16)))
    this.groups = groups
    this.address = withTemporaries(() =>
      kernels.createAccumulator(table, temporaryInts(groupOf), groups.length, pageBytes),
    )
  }

  /** Adds the document last analysed. Document numbers must ascend. */
  add(doc: number): void {
    kernels.accumulate(this.address, doc)
  }

  bytesOf(group: number): number {
    return kernels.groupBytes(this.address, group)
  }

  /** Empties a group into one run for each of its blocks that has postings. Their bytes last until the next call. */
  flush(group: number): BlockRun[] {
    const { output } = this
    const blocks = this.groups[group]
    const keep = (bytes: Uint8Array): Uint8Array => {
      output.append(bytes)
      return output.bytes.subarray(output.length - bytes.length, output.length)
    }
    output.length = 0
    return withTemporaries(() => {
      const postings = kernels.flushGroup(this.address, group, temporaryInts(blocks), blocks.length)
      return blocks.flatMap((block, at) => {
        const run = encodeRun(intAt(postings, at), keep)
        return run ? [{ block, ...run }] : []
      })
    })
  }

  destroy(): void {
    kernels.destroyAccumulator(this.address)
  }
}
