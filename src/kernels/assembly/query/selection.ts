/** The terms of one block that a query word stands for. The kernels that scan all work on this one selection. */
import { Block, nextWord } from '../block/block'
import { Bytes, Growing, Ints, none } from '../memory'

export let block = changetype<Block>(0)
/** The terms lie in `from..to`. If `dense`, they are all of those. */
export let from = 0
export let to = 0
export let dense = true
/** A term's kind says how the query word stands for it: zero if not at all, else these flags and its edits. */
export let kinds: Bytes = none<u8>()
/** The visible documents of each word. */
export let holders: Ints = none<i32>()

export const SELECTED = 1
export const WHOLE_WORD = 2
export const KIND_EDITS_SHIFT = 2

const kindSpace = new Growing<u8>()

export function beginSelection(selected: Block, first: i32, end: i32, counts: Ints): void {
  block = selected
  from = first
  to = end
  holders = counts
  kinds = kindSpace.room(end).fill(0, first, end)
}

/** A later call overrides an earlier one. */
export function selectTerms(first: i32, end: i32, whole: bool, edits: i32): void {
  kinds.fill((SELECTED | (whole ? WHOLE_WORD : 0) | (edits << KIND_EDITS_SHIFT)) as u8, first, end)
}

/** Keeps the terms of `field`, unless it is negative. Returns the holders of the words, in whichever field. */
export function finishSelection(field: i32): f64 {
  const selected = kinds
  const counts = holders
  const fields = block.vocabulary.fields
  let total: i64 = 0
  let all = SELECTED
  for (let term = from, end = to; term < end; term++) {
    total += counts[term] & -(selected[term] & SELECTED)
    if (field >= 0 && fields[term] !== field) selected[term] = 0
    all &= selected[term]
  }
  dense = all !== 0
  return total as f64
}

/** All three steps at once, for a whole block and any field. */
export function selectBlock(selected: Block, counts: Ints, whole: bool, edits: i32): f64 {
  beginSelection(selected, 0, selected.vocabulary.size, counts)
  selectTerms(0, to, whole, edits)
  dense = true
  return counts === selected.liveCounts ? (selected.liveHolders as f64) : finishSelection(-1)
}

/** The same for the word that starts at a term. False if none of its terms is of the field. */
export function selectWord(selected: Block, word: i32, counts: Ints, whole: bool, edits: i32, field: i32): bool {
  beginSelection(selected, word, nextWord(selected, word), counts)
  selectTerms(from, to, whole, edits)
  finishSelection(field)
  for (let term = from; term < to; term++) if (kinds[term] !== 0) return true
  return false
}

export function selectsOneWord(): bool {
  return block.wordOf[to - 1] === from
}

export function coversBlock(): bool {
  return dense && to - from === block.vocabulary.size
}
