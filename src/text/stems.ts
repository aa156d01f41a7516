import { kernels } from '../kernels/kernels.js'
import { Allocation, bytesAt, setIntAt } from '../kernels/memory.js'

/** With more beginnings than these, as with typos, words are told apart by their first byte alone. */
const MOST_STEMS = 8
/** The kernel compares so many bytes of each. */
const SOUGHT_BYTES = 4
/** The room that a huge text needed is given back for the next. */
const KEPT_BYTES = 1024 * 1024

const sought = new Allocation()
const searched = new Allocation()
let searchedBytes = bytesAt(0, 0)

function packed(stem: string): number {
  let bytes = 0
  for (let at = Math.min(stem.length, SOUGHT_BYTES) - 1; at >= 0; at--) bytes = (bytes << 8) | stem.charCodeAt(at)
  return bytes
}

/** The beginnings of the words that are wanted of a text, as UTF-8 in Latin-1 strings. */
export class Stems {
  readonly list: string[]
  /** Whether seeking them is less work than cutting a whole text into words. */
  readonly areFew: boolean
  /** A bit for the low five bits of each first byte: most words fail that test. */
  private readonly initials: number = 0

  constructor(stems: string[]) {
    this.list = stems.length <= MOST_STEMS ? stems : [...new Set(stems.map((stem) => stem.slice(0, 1)))]
    this.areFew = this.list.length <= MOST_STEMS && !this.list.includes('')
    for (const stem of this.list) this.initials |= stem === '' ? -1 : 1 << stem.charCodeAt(0)
  }

  /** Whether the word `bytes[start..end)` begins with one. */
  begin(bytes: Uint8Array, start: number, end: number): boolean {
    if (((this.initials >>> bytes[start]) & 1) === 0) return false
    for (const stem of this.list) {
      let shared = 0
      while (shared < stem.length && bytes[start + shared] === stem.charCodeAt(shared)) shared++
      if (shared === stem.length && shared <= end - start) return true
    }
    return false
  }

  /** Chooses the folded text for `find`. A space must follow it. */
  seekIn(bytes: Uint8Array, length: number): void {
    const { list } = this
    const address = sought.room(4 * MOST_STEMS)
    for (let at = 0; at < list.length; at++) setIntAt(address, at, packed(list[at]))
    if (searched.capacity > KEPT_BYTES) searched.free()
    if (length >= searched.capacity) searchedBytes = bytesAt(searched.room(length + 1), searched.capacity)
    searchedBytes.set(bytes.subarray(0, length + 1))
  }

  /** The next place where a word with one may begin, else `length`. */
  find(from: number, length: number): number {
    return kernels.findStem(searched.address, from, length, sought.address, this.list.length)
  }
}
