import { withRoom } from '../codec/arrays.js'
import type { DecodedBlock } from '../store/decoded-block.js'
import { wordCounts } from '../store/word-counts.js'
import type { Scan } from './scan.js'
import { ANY_FIELD, type WordRange } from './terms.js'

/** A term's kind says how a query word stands for it. Zero means not at all. */
const kindOf = ({ whole, edits }: WordRange): number => 1 | (whole ? 2 : 0) | (edits << 2)
export const isWholeKind = (kind: number): boolean => (kind & 2) !== 0
export const editsOfKind = (kind: number): number => kind >>> 2

/** The terms of one block that a query word stands for. Valid until the next one is made. */
export interface Selection {
  block: DecodedBlock
  /** They lie in `from..to`. If `dense`, they are all of those. */
  from: number
  to: number
  dense: boolean
  kinds: Uint8Array
  /** Visible documents of each word, and their sum over the selected words, in whichever field. */
  counts: Int32Array
  holders: number
}

let kinds: Uint8Array = new Uint8Array(0)

function select(scan: Scan, block: DecodedBlock, ranges: WordRange[], field: number): Selection | undefined {
  const { vocabulary } = block
  const bounds = ranges.map(({ low, high }) => [vocabulary.seek(low), vocabulary.seek(high)])
  let from = vocabulary.size
  let to = 0
  for (const [start, end] of bounds) {
    if (start === end) continue
    from = Math.min(from, start)
    to = Math.max(to, end)
  }
  if (from >= to) return undefined
  kinds = withRoom(kinds, vocabulary.size).fill(0, from, to)
  for (let at = 0; at < ranges.length; at++) kinds.fill(kindOf(ranges[at]), bounds[at][0], bounds[at][1])

  const counts = wordCounts(block, scan.visible, scan.reader.revisions)
  const selected = kinds
  let holders = 0
  let dense = true
  for (let term = from; term < to; term++) {
    if (selected[term] !== 0) holders += counts[term]
    if (field !== ANY_FIELD && vocabulary.fields[term] !== field) selected[term] = 0
    if (selected[term] === 0) dense = false
  }
  return holders > 0 ? { block, from, to, dense, kinds, counts, holders } : undefined
}

/** Goes through the blocks that `ranges` overlap, in order. Only one of them need be in memory at a time. */
export function* selections(
  scan: Scan,
  ranges: WordRange[],
  field = ANY_FIELD,
  withPositions = false,
): Generator<Selection> {
  const byBlock = new Map<number, WordRange[]>()
  for (const range of ranges) {
    const [from, to] = scan.reader.blocksIn(range)
    for (let index = from; index < to; index++) {
      if (!byBlock.get(index)?.push(range)) byBlock.set(index, [range])
    }
  }
  for (const [index, inBlock] of [...byBlock].sort((a, b) => a[0] - b[0])) {
    scan.watchdog.check()
    const selection = select(scan, scan.reader.block(index, withPositions), inBlock, field)
    if (selection) yield selection
  }
}

/** The sum, over the words of `ranges`, of the visible documents that hold each. */
export function countHolders(scan: Scan, ranges: WordRange[]): number {
  let holders = 0
  for (const selection of selections(scan, ranges)) holders += selection.holders
  return holders
}
