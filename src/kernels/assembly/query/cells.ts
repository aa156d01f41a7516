/**
 * A frequent word is also kept by cells of documents: as a bitmap, so that counting it is a few
 * instructions for 128 documents, and with the most it can score in each, so that most are never scored.
 */
import { Block, isOneWord } from '../block/block'
import { resize } from '../memory'
import { CELL_BYTES, CELL_SHIFT, setBit } from '../sets'
import { ceilingEpoch, earlierCeiling, laterCeiling } from './score'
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

/** Brings the cells of the selected word up to date. Cell `c` has the postings `cellStarts[c]..cellStarts[c + 1]`. */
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
    let later = 0
    let earlier = 0
    word.cellStarts[cell] = at
    for (; at < word.count && docs[at] >>> CELL_SHIFT === cell; at++) {
      const field = word.vocabulary.fields[word.terms[at]]
      later = max(later, reinterpret<i32>(min(laterCeiling(field, word.details[at]), f32.MAX_VALUE) as f32))
      earlier = max(earlier, reinterpret<i32>(earlierCeiling(field, word.details[at]) as f32))
      setBit(word.bits, docs[at])
    }
    word.ceilings[CEILINGS * cell + AS_LATER] = reinterpret<f32>(later + 1)
    word.ceilings[CEILINGS * cell + AS_EARLIER] = reinterpret<f32>(earlier + 1)
  }
  word.cellStarts[cells] = word.count
  word.cellCount = cells
  word.summarised = word.count
  word.ceilingEpoch = ceilingEpoch
  return word
}
