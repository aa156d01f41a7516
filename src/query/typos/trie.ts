import { withRoom } from '../../codec/arrays.js'

/** Longer words are matched without typos, so that an automaton's state fits one integer. */
export const LONGEST_FUZZY_WORD = 30
export const MOST_EDITS = 2

/** A node is its label, its first child and its next sibling. The root is node 0, so 0 also means none. */
export const NODE = 3
export const CHILD = 1
export const SIBLING = 2
/** Set in a label if a word ends there. The rest is a code point. */
export const ENDS_WORD = 1 << 21

/** Thai and Lao, Burmese, Khmer, kana, and Chinese characters. */
const UNSPACED = [0xe00, 0xeff, 0x1000, 0x109f, 0x1780, 0x17ff, 0x3040, 0x30ff, 0x3400, 0x9fff, 0x20000, 0x3ffff]

/** Digits, and scripts without spaces, where one character more or less makes another word. */
export function allowsNoTypos(point: number): boolean {
  if (point < UNSPACED[0]) return point >= 48 && point <= 57
  return UNSPACED.some((first, at) => at % 2 === 0 && point >= first && point <= UNSPACED[at + 1])
}

/** The vocabulary as a tree of characters. A word is cut off at the first that allows no typos. */
export class Trie {
  nodes: Int32Array = new Int32Array(NODE * 1024)
  private length = NODE

  /** Adds a word in UTF-8. */
  add(bytes: Uint8Array, start: number, end: number): void {
    this.nodes = withRoom(this.nodes, this.length + NODE * (LONGEST_FUZZY_WORD + MOST_EDITS))
    let node = 0
    for (let at = start, depth = 0; at < end; depth++) {
      let point = bytes[at++]
      if (point > 127) {
        const following = Math.clz32(~(point << 24)) - 1
        point &= 63 >>> following
        for (let left = following; left > 0; left--) point = (point << 6) | (bytes[at++] & 63)
      }
      if (allowsNoTypos(point) || depth === LONGEST_FUZZY_WORD + MOST_EDITS) return
      node = this.childFor(node, point)
    }
    this.nodes[node] |= ENDS_WORD
  }

  /** Lays the nodes out level by level, so that a search reads siblings from adjacent memory. */
  pack(): void {
    const old = this.nodes
    const nodes = new Int32Array(this.length + (this.length >>> 4))
    nodes.set(old.subarray(0, NODE))
    // Until its turn comes, a copied node still points at its children in the old array.
    for (let node = 0, length = NODE; node < length; node += NODE) {
      let child = nodes[node + CHILD]
      if (child !== 0) nodes[node + CHILD] = length
      for (; child !== 0; child = old[child + SIBLING], length += NODE) {
        nodes[length] = old[child]
        nodes[length + CHILD] = old[child + CHILD]
        nodes[length + SIBLING] = old[child + SIBLING] === 0 ? 0 : length + NODE
      }
    }
    this.nodes = nodes
  }

  /** New children go first: words mostly come in order, so that is where the next one looks. */
  private childFor(parent: number, point: number): number {
    const { nodes } = this
    let child = nodes[parent + CHILD]
    while (child !== 0 && (nodes[child] & ~ENDS_WORD) !== point) child = nodes[child + SIBLING]
    if (child !== 0) return child
    child = this.length
    this.length += NODE
    nodes[child] = point
    nodes[child + SIBLING] = nodes[parent + CHILD]
    nodes[parent + CHILD] = child
    return child
  }
}
