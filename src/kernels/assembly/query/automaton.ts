/**
 * A Levenshtein automaton with swaps, run over the vocabulary's trie, so that a prefix shared by many
 * words is read once and a hopeless one ends its whole subtree. A state is one integer for each number
 * of edits: bit `i` says that the letters read can be made the first `i` of the query with that many.
 */
import { allocate, Growing, Ints, none } from '../memory'
import { DEEPEST, ENDS_WORD, Trie } from './trie'

const NEVER = 3

/** For each ASCII letter, the bits of the places where the query has it. */
const asciiMasks = allocate<i32>(128)
const path = allocate<i32>(DEEPEST)
const found = new Growing<i32>()
let foundLength = 0
let trie = changetype<Trie>(0)
let letters: Ints = none<i32>()
let letterCount = 0
let isPrefix = false
let accepting = 0
/** The bits in use for one edit, and for two: none if two are not allowed. */
let used = 0
let usedByTwo = 0

function maskOf(point: i32): i32 {
  let mask = 0
  for (let at = 0; at < letterCount; at++) if (letters[at] === point) mask |= 2 << at
  return mask
}

function report(depth: i32, edits: i32, whole: bool): void {
  const entry = found.room(foundLength + depth + 3).from(foundLength)
  entry[0] = edits
  entry[1] = i32(whole)
  entry[2] = depth
  entry.from(3).copy(path, depth)
  foundLength += depth + 3
}

/** `swap1` and `swap2` are the states reached if the next letter completes a swap. `best` is that of a shorter prefix. */
function visit(first: i32, depth: i32, zero: i32, one: i32, two: i32, swap1: i32, swap2: i32, best: i32): void {
  // With no edit to spare, only a letter that goes on from the last state can help.
  const isSpent = (usedByTwo === 0 ? zero : one) === 0
  const wanted = usedByTwo === 0 ? (one << 1) | (swap1 >>> 1) : (two << 1) | (swap2 >>> 1) | (swap1 >>> 1)
  for (let offset = first; offset !== 0; offset = trie.node(offset).sibling) {
    const node = trie.node(offset)
    const point = node.label & ~ENDS_WORD
    const mask = point < 128 ? asciiMasks[point] : maskOf(point)
    if (isSpent && (mask & wanted) === 0) continue
    // In turn: a match; an extra letter; a wrong or a missing one; the second half of a swap.
    const nextZero = (zero << 1) & mask
    const nextOne = (((one << 1) & mask) | zero | ((zero | nextZero) << 1) | (swap1 & (mask << 1))) & used
    const nextTwo = (((two << 1) & mask) | one | ((one | nextOne) << 1) | (swap2 & (mask << 1))) & usedByTwo
    if ((nextOne | nextTwo) === 0) continue
    path[depth] = point
    let edits = NEVER
    if (((nextOne | nextTwo) & accepting) !== 0) {
      edits = nextZero & accepting ? 0 : nextOne & accepting ? 1 : 2
      if (isPrefix && edits < best) report(depth + 1, edits, false)
      if ((node.label & ENDS_WORD) !== 0 && edits <= best) report(depth + 1, edits, true)
    }
    if (node.child === 0) continue
    visit(
      node.child,
      depth + 1,
      nextZero,
      nextOne,
      nextTwo,
      (zero << 2) & mask,
      (one << 2) & mask & usedByTwo,
      isPrefix ? min(best, edits) : NEVER,
    )
  }
}

/**
 * Finds the words within `edits` of the code points `word`, and if `prefix`, the beginnings too. Returns the
 * length of the result, then for each: its edits, whether it is a whole word, its length, and its code
 * points. A beginning comes before the words and beginnings that it holds.
 */
export function searchTrie(words: Trie, word: Ints, length: i32, prefix: bool, edits: i32): Ints {
  trie = words
  letters = word
  letterCount = length
  isPrefix = prefix
  accepting = 1 << length
  used = accepting | (accepting - 1)
  usedByTwo = edits === 2 ? used : 0
  asciiMasks.fill(0, 0, 128)
  for (let at = 0; at < length; at++) if (word[at] < 128) asciiMasks[word[at]] |= 2 << at
  foundLength = 1
  visit(words.node(0).child, 0, 1, 3, 7 & usedByTwo, 0, 0, NEVER)
  found.room(1)[0] = foundLength
  return found.items
}
