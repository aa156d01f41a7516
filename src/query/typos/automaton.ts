/**
 * A Levenshtein automaton with swaps, run over the vocabulary's trie, so that a prefix shared by many
 * words is read once and a hopeless one ends its whole subtree. A state is one integer for each number
 * of edits: bit `i` says that the letters read can be made the first `i` of the query with that many.
 */
import { prefixRange, toKey, wordRange } from '../../codec/keys.js'
import type { WordRange } from '../terms.js'
import { allowsNoTypos, CHILD, ENDS_WORD, LONGEST_FUZZY_WORD, SIBLING, type Trie } from './trie.js'

const codePoints = (word: string): number[] => Array.from(word, (letter) => letter.codePointAt(0) as number)

/** One edit from 4 letters, two from 8, none in a word with a digit. */
export function allowedEdits(word: string): number {
  const points = codePoints(word)
  if (points.length > LONGEST_FUZZY_WORD || points.some(allowsNoTypos)) return 0
  return points.length >= 8 ? 2 : points.length >= 4 ? 1 : 0
}

const NEVER = 3

class FuzzySearch {
  readonly ranges: WordRange[] = []
  private readonly nodes: Int32Array
  private readonly prefix: boolean
  /** For each letter, the bits of the places where the query has it. */
  private readonly asciiMasks = new Int32Array(128)
  private readonly otherMasks = new Map<number, number>()
  private readonly accepting: number
  /** The bits in use for one edit, and for two: none if two are not allowed. */
  private readonly used: number
  private readonly usedByTwo: number
  private readonly path: number[] = []

  constructor(trie: Trie, word: string, prefix: boolean, edits: number) {
    const points = codePoints(word)
    points.forEach((point, at) => {
      if (point < 128) this.asciiMasks[point] |= 2 << at
      else this.otherMasks.set(point, (this.otherMasks.get(point) ?? 0) | (2 << at))
    })
    this.nodes = trie.nodes
    this.prefix = prefix
    this.accepting = 1 << points.length
    this.used = this.accepting | (this.accepting - 1)
    this.usedByTwo = edits === 2 ? this.used : 0
    this.visit(0, 0, 1, 3, 7 & this.usedByTwo, 0, 0, NEVER)
  }

  /** `swap1` and `swap2` are the states reached if the next letter completes a swap. `best` is that of a shorter prefix. */
  private visit(
    parent: number,
    depth: number,
    zero: number,
    one: number,
    two: number,
    swap1: number,
    swap2: number,
    best: number,
  ): void {
    const { nodes, asciiMasks, accepting, used, usedByTwo } = this
    for (let node = nodes[parent + CHILD]; node !== 0; node = nodes[node + SIBLING]) {
      const point = nodes[node] & ~ENDS_WORD
      const mask = point < 128 ? asciiMasks[point] : (this.otherMasks.get(point) ?? 0)
      // In turn: a match; an extra letter; a wrong or a missing one; the second half of a swap.
      const nextZero = (zero << 1) & mask
      const nextOne = (((one << 1) & mask) | zero | ((zero | nextZero) << 1) | (swap1 & (mask << 1))) & used
      const nextTwo = (((two << 1) & mask) | one | ((one | nextOne) << 1) | (swap2 & (mask << 1))) & usedByTwo
      if ((nextOne | nextTwo) === 0) continue
      this.path[depth] = point
      const edits = nextZero & accepting ? 0 : nextOne & accepting ? 1 : nextTwo & accepting ? 2 : NEVER
      if (edits !== NEVER) this.accept(node, depth, edits, best)
      const nextSwap2 = (one << 2) & mask & usedByTwo
      this.visit(
        node,
        depth + 1,
        nextZero,
        nextOne,
        nextTwo,
        (zero << 2) & mask,
        nextSwap2,
        this.prefix ? Math.min(best, edits) : NEVER,
      )
    }
  }

  private accept(node: number, depth: number, edits: number, best: number): void {
    const opensRange = this.prefix && edits < best
    const isWord = (this.nodes[node] & ENDS_WORD) !== 0 && edits <= best
    if (!opensRange && !isWord) return
    const key = toKey(String.fromCodePoint(...this.path.slice(0, depth + 1)))
    if (opensRange) this.ranges.push({ ...prefixRange(key), whole: false, edits })
    if (isWord) this.ranges.push({ ...wordRange(key), whole: true, edits })
  }
}

/** The words within `edits` of `word`, or if `prefix`, those that begin so. Inner ranges come after outer ones. */
export function fuzzyRanges(trie: Trie, word: string, prefix: boolean, edits: number): WordRange[] {
  return new FuzzySearch(trie, word, prefix, edits).ranges
}
