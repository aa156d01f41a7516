/**
 * A frequent word is also kept by cells of documents: as a bitmap, so that counting it is a few
 * instructions for 128 documents, and with the most it can score in each, so that most are never scored.
 */
import { Block, isOneWord, lengthCodeOf, positionOf } from '../block/block'
import { resize } from '../memory'
import { CELL_BYTES, CELL_SHIFT, setBit } from '../sets'
import { Hits } from './hits'
import { ceilingEpoch, ceilingImpact, EQUAL, LEADING } from './score'
import { block, coversBlock } from './selection'

/** With fewer postings than this to a cell, a scan is as quick. */
const POSTINGS_A_CELL = 2
/** With fewer hits than one in this many cells, skipping to them is quicker. */
const CELLS_A_HIT = 16

/** Whether the selection is one frequent word, and going by cells is the quickest way through `hits`. */
export function goesByCells(hits: Hits): bool {
  return (
    isOneWord(block) &&
    coversBlock() &&
    block.count >= POSTINGS_A_CELL * hits.cellCount &&
    hits.count * CELLS_A_HIT >= hits.cellCount
  )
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
  word.ceilings = resize<f32>(word.ceilings, 2 * capacity)
  word.cellCapacity = capacity
}

/**
 * Brings the cells of the selected word up to date. Cell `c` has the postings `cellStarts[c]..cellStarts[c + 1]`,
 * and two ceilings: on their gain as a query's first word, and as a later word before its bonus.
 */
export function updateCells(): Block {
  const word = block
  if (word.ceilingEpoch !== ceilingEpoch) word.summarised = 0
  if (word.summarised === word.count) return word
  const docs = word.docs
  const cells = (docs[word.count - 1] >>> CELL_SHIFT) + 1
  makeRoom(word, cells)
  // The last cell may have been only partly filled.
  let cell = word.summarised === 0 ? 0 : word.cellCount - 1
  for (let at = word.summarised === 0 ? 0 : word.cellStarts[cell]; cell < cells; cell++) {
    // Floats above zero sort as their bits do, and integers have the quicker maximum.
    let first = 0
    let later = 0
    word.cellStarts[cell] = at
    for (; at < word.count && docs[at] >>> CELL_SHIFT === cell; at++) {
      const details = word.details[at]
      const gain = ceilingImpact(word.vocabulary.fields[word.terms[at]], details)
      const bits = reinterpret<i32>(gain as f32)
      later = max(later, bits)
      if (positionOf(details) === 0)
        first = max(first, reinterpret<i32>((gain * (1 + LEADING) * (lengthCodeOf(details) === 1 ? EQUAL : 1)) as f32))
      setBit(word.bits, docs[at])
    }
    word.ceilings[2 * cell] = reinterpret<f32>(max(first, later) + 1)
    word.ceilings[2 * cell + 1] = reinterpret<f32>(later + 1)
  }
  word.cellStarts[cells] = word.count
  word.cellCount = cells
  word.summarised = word.count
  word.ceilingEpoch = ceilingEpoch
  return word
}
