/** Goes through the blocks that a query word overlaps, making its terms in each the kernels' selection. */
import { type Key, successor } from '../codec/keys.js'
import { COUNTING, type Depth, POSITIONS, SCORING } from '../codec/run.js'
import type { Vocabulary } from '../codec/vocabulary.js'
import { type Address, kernels } from '../kernels/kernels.js'
import type { DecodedBlock } from '../store/decoded-block.js'
import { blockOf } from '../store/manifest.js'
import { CELL, type Hits } from './hits.js'
import type { Census } from './scan.js'
import { ANY_FIELD, rangeHolding, type Step, type WordRange } from './terms.js'

/** Of so few blocks, most will have a word whose hits are ranked. */
const FEW_BLOCKS = 3

/** A range with the blocks that it overlaps, and its terms in the block at hand. */
interface Reach {
  range: WordRange
  from: number
  to: number
  start: number
  end: number
}

export function visibleCounts({ everything, latest, reader }: Census, block: DecodedBlock, index: number): Address {
  if (latest) return reader.liveCounts(block, index, everything.bitsAddress, (everything.cells * CELL) / 8)
  return kernels.countAmong(block.address, everything.bitsAddress)
}

/** Returns the visible documents of the selected words, summed, in whichever field. */
function select(scan: Census, block: DecodedBlock, index: number, reaches: Reach[], field: number): number {
  const { vocabulary } = block
  const [first] = reaches
  if (reaches.length === 1 && field === ANY_FIELD && first.from < index && index < first.to - 1) {
    return vocabulary.size === 0
      ? 0
      : kernels.selectBlock(block.address, visibleCounts(scan, block, index), first.range.whole, first.range.edits)
  }
  let from = vocabulary.size
  let to = 0
  for (const reach of reaches) {
    reach.start = index === reach.from ? vocabulary.seek(reach.range.low) : 0
    reach.end = index === reach.to - 1 ? vocabulary.seek(reach.range.high, reach.start) : vocabulary.size
    if (reach.start === reach.end) continue
    from = Math.min(from, reach.start)
    to = Math.max(to, reach.end)
  }
  if (from >= to) return 0
  kernels.beginSelection(block.address, from, to, visibleCounts(scan, block, index))
  for (const { range, start, end } of reaches) kernels.selectTerms(start, end, range.whole, range.edits)
  return kernels.finishSelection(field)
}

/** The blocks of some ranges, in order. Only one of them need be in memory at a time. */
export class Selections {
  block!: DecodedBlock
  /** The visible documents of each word selected so far, summed. */
  holders = 0
  /** Whether all the ranges lie in one block. */
  readonly inOneBlock: boolean
  private readonly scan: Census
  private readonly field: number
  readonly depth: Depth
  /** Sorted by their first block. The sort is stable, so an inner range still follows its outer one. */
  private readonly waiting: Reach[] = []
  private taken = 0
  private readonly active: Reach[] = []
  index = -1

  constructor(scan: Census, ranges: WordRange[], field = ANY_FIELD, depth: Depth = SCORING) {
    this.scan = scan
    this.field = field
    const { waiting } = this
    let last = 0
    for (const range of ranges) {
      const { from, to } = scan.reader.blocksIn(range)
      waiting.push({ range, from, to, start: 0, end: 0 })
      last = Math.max(last, to - 1)
    }
    if (waiting.length > 2 || (waiting.length === 2 && waiting[1].from < waiting[0].from))
      waiting.sort((a, b) => a.from - b.from)
    this.inOneBlock = waiting.length === 0 || waiting[0].from === last
    this.depth = depth === COUNTING && (this.inOneBlock || last - waiting[0].from < FEW_BLOCKS) ? SCORING : depth
  }

  /** `depth` applies unless the step needs positions. */
  static of(scan: Census, step: Step, depth: Depth = SCORING): Selections {
    return new Selections(scan, step.ranges(), step.field, step.link || step.linked ? POSITIONS : depth)
  }

  /** Selects in the next block that has any visible document of the words. False if there is none. */
  next(): boolean {
    const { scan } = this
    while (this.advance()) {
      scan.watchdog.check()
      this.block = scan.reader.block(this.index, this.depth)
      const holders = select(scan, this.block, this.index, this.active, this.field)
      this.holders += holders
      if (holders > 0) return true
    }
    return false
  }

  private advance(): boolean {
    const { waiting, active } = this
    let kept = 0
    for (const reach of active) if (reach.to > this.index + 1) active[kept++] = reach
    if (kept === 0 && this.taken === waiting.length) return false
    if (kept < active.length) active.length = kept
    this.index = kept > 0 ? this.index + 1 : waiting[this.taken].from
    while (this.taken < waiting.length && waiting[this.taken].from === this.index) active.push(waiting[this.taken++])
    return true
  }
}

/** Where a word was found. */
export interface WordPlace {
  key: Key
  block: number
  /** Its first term there. Should the block be decoded anew meanwhile, it has another vocabulary. */
  term: number
  vocabulary: Vocabulary
}

/** Where a word of `step` lies, if this index has it. */
export function findWord(scan: Census, step: Step, key: Key): WordPlace | undefined {
  const block = blockOf(scan.reader.blocks, key)
  const { vocabulary } = scan.reader.block(block, step.link ? POSITIONS : SCORING)
  const term = vocabulary.seek(key)
  const isThere = term < vocabulary.size && vocabulary.isBelow(term, successor(key))
  return isThere && rangeHolding(step.ranges(), key) ? { key, block, term, vocabulary } : undefined
}

/** Selects one of the words of `step` again. False if it is not in the step's field. */
export function selectWord(scan: Census, step: Step, { key, block: index, term, vocabulary }: WordPlace): boolean {
  scan.watchdog.check()
  const block = scan.reader.block(index, step.link ? POSITIONS : SCORING, true)
  const { whole, edits } = rangeHolding(step.ranges(), key) as WordRange
  const word = block.vocabulary === vocabulary ? term : block.vocabulary.seek(key)
  return kernels.selectWord(block.address, word, visibleCounts(scan, block, index), whole, edits, step.field) !== 0
}

/** The sum, over the words of `ranges`, of the visible documents that hold each. */
export function countHolders(scan: Census, ranges: WordRange[]): number {
  const selections = new Selections(scan, ranges)
  while (selections.next());
  return selections.holders
}

/** Finds the postings of the selection by which `step` continues a hit of `before`, and returns how many. */
export function matchStep(before: Hits, { link, linked = false }: Step): number {
  const count = kernels.match(before.address)
  if (count === 0 || !(link || linked)) return count
  return kernels.keepLinked(before.address, link !== undefined, link?.least ?? 0, link?.most ?? 0, linked)
}
