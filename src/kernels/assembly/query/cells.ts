/**
 * A frequent word is also kept by cells of documents: as a bitmap, so that counting it is a few
 * instructions for 128 documents, and with the most it can score in each, so that most are never scored.
 */
import { Block, isOneWord } from '../block/block'
import { resize } from '../memory'
import { CELL_BYTES, CELL_SHIFT, setBit } from '../sets'
import { earlierCeilings, gainsOfFour, greatestOfFour, laterCeilings } from './ceilings'
import { ceilingEpoch } from './score'
import { block, coversBlock } from './selection'

/** With fewer postings than this to a cell, a scan is as quick. */
const POSTINGS_A_CELL = 2

/** A cell has a ceiling for each part that the word can play beside another. */
export const CEILINGS = 2
export const AS_LATER = 0
export const AS_EARLIER = 1

/** Whether the selection is one frequent word. */
export function isFrequentWord(cellCount: i32): bool {
  return isOneWord(block) && block.details.exists && coversBlock() && block.count >= POSTINGS_A_CELL * cellCount
}

function makeRoom(word: Block, cells: i32): void {
  if (cells <= word.cellCapacity) return
  const capacity = max(cells, word.cellCapacity + (word.cellCapacity >> 3))
  word.bits = resize<u8>(word.bits, capacity * CELL_BYTES).fill(
    0,
    word.cellCapacity * CELL_BYTES,
    capacity * CELL_BYTES,
  )
  word.cellStarts = resize<i32>(word.cellStarts, capacity + 1)
  word.ceilings = resize<f32>(word.ceilings, CEILINGS * capacity)
  word.cellCapacity = capacity
}

function measureCell(word: Block, cell: i32, start: i32, end: i32): void {
  let later = i32x4.splat(0)
  let earlier = i32x4.splat(0)
  for (let at = start; at < end; at += 4) {
    const inCell = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(end - at))
    const details = v128.load(word.details.address(at))
    const gains = gainsOfFour(word, at, details)
    later = i32x4.max_s(later, v128.and(laterCeilings(gains, details), inCell))
    earlier = i32x4.max_s(earlier, v128.and(earlierCeilings(gains, details), inCell))
  }
  word.ceilings[CEILINGS * cell + AS_LATER] = greatestOfFour(later)
  word.ceilings[CEILINGS * cell + AS_EARLIER] = greatestOfFour(earlier)
}

/** Brings the cells of the selected word up to date. Cell `c` has the postings `cellStarts[c]..cellStarts[c + 1]`. */
export function updateCells(): Block {
  const word = block
  if (word.ceilingEpoch !== ceilingEpoch) word.summarised = 0
  if (word.summarised === word.count) return word
  const docs = word.docs
  const count = word.count
  const cells = (docs[count - 1] >>> CELL_SHIFT) + 1
  makeRoom(word, cells)
  const bits = word.bits
  // The last cell may have been only partly filled.
  let cell = word.summarised === 0 ? 0 : word.cellCount - 1
  for (let at = word.summarised === 0 ? 0 : word.cellStarts[cell]; cell < cells; cell++) {
    const start = at
    for (const limit = (cell + 1) << CELL_SHIFT; at < count && docs[at] < limit; at++) setBit(bits, docs[at])
    word.cellStarts[cell] = start
    measureCell(word, cell, start, at)
  }
  word.cellStarts[cells] = word.count
  word.cellCount = cells
  word.summarised = word.count
  word.ceilingEpoch = ceilingEpoch
  return word
}
