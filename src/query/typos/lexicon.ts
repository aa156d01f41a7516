import { KEYS_END, TEXT_START } from '../../codec/keys.js'
import type { Vocabulary } from '../../codec/vocabulary.js'
import type { Reader } from '../../store/reader.js'
import { Trie } from './trie.js'

/** Keeps a trie of all words of an index. It is built for the first typo, and then follows the tails. */
export class Lexicon {
  private readonly reader: Reader
  private built: Trie | undefined
  /** How many terms of each tail the trie has. */
  private readonly seen = new WeakMap<object, number>()

  constructor(reader: Reader) {
    this.reader = reader
  }

  /** May hold words whose documents are all dead, or not yet visible. */
  get trie(): Trie {
    this.built ??= this.build()
    this.refresh()
    return this.built
  }

  /** Must be called before a tail is dropped. */
  refresh(): void {
    const trie = this.built
    if (!trie) return
    for (const tail of this.reader.tails) {
      const seen = tail.termsFrom(this.seen.get(tail) ?? 0, (bytes, start, end) => {
        if (bytes[start] >= TEXT_START.charCodeAt(0)) trie.add(bytes, start, end)
      })
      this.seen.set(tail, seen)
    }
  }

  private build(): Trie {
    const trie = new Trie()
    const addAll = ({ bytes, offsets, size }: Vocabulary): void => {
      for (let term = 0; term < size; term++) trie.add(bytes, offsets[term], offsets[term + 1])
    }
    const [from, to] = this.reader.blocksIn({ low: TEXT_START, high: KEYS_END })
    for (let block = from; block < to; block++) addAll(this.reader.vocabulary(block))
    trie.pack()
    return trie
  }
}
