import { KEYS_END, type Key, TEXT_START } from '../../codec/keys.js'
import { blockOf, rangeOfBlock } from '../../store/manifest.js'
import type { Reader } from '../../store/reader.js'
import type { Watchdog } from '../watchdog.js'
import { Trie } from './trie.js'

/** Keeps a trie of all words of an index. It is built for the first typo, and then follows the tails. */
export class Lexicon {
  private readonly reader: Reader
  private readonly words = new Trie()
  /** The blocks below this key are in the trie. A query that is cut short leaves the rest to the next. */
  private builtUpTo: Key = TEXT_START
  /** How many terms of each tail the trie has. */
  private readonly seen = new WeakMap<object, number>()

  constructor(reader: Reader) {
    this.reader = reader
  }

  /** May hold words whose documents are all dead, or not yet visible. */
  trie(watchdog: Watchdog): Trie {
    const { reader, words } = this
    while (this.builtUpTo !== KEYS_END) {
      watchdog.check()
      const block = blockOf(reader.blocks, this.builtUpTo)
      const { bytes, offsets, size } = reader.vocabulary(block)
      for (let term = 0; term < size; term++) words.add(bytes, offsets[term], offsets[term + 1])
      this.builtUpTo = rangeOfBlock(reader.blocks, block).high
      if (this.builtUpTo === KEYS_END) words.pack()
    }
    this.refresh()
    return words
  }

  /** Must be called before a tail is dropped. */
  refresh(): void {
    if (this.builtUpTo === TEXT_START) return
    for (const tail of this.reader.tails) {
      const seen = tail.termsFrom(this.seen.get(tail) ?? 0, (bytes, start, end) => {
        if (bytes[start] >= TEXT_START.charCodeAt(0)) this.words.add(bytes, start, end)
      })
      this.seen.set(tail, seen)
    }
  }
}
