/** Interleaves the hits of completions over all shards, asking for more of a list only once it has run out. */
import { sum } from '../../codec/arrays.js'
import type { Key } from '../../codec/keys.js'
import { fairShare, interleave, type Listed } from '../../query/interleave.js'
import type { Ranked } from '../../query/rank.js'
import type { Understanding, Word } from '../../query/shards/parts.js'
import { bestOfAll, type Found } from './merging.js'
import type { PartsAsker } from './parts-asker.js'

const DEEPENING = 4

/** The start of a list of hits of all shards. */
interface Head {
  found: Found[]
  /** How many were asked for. With fewer found, there are no more. */
  depth: number
  wanted: number
}

export type Chosen = Found & Pick<Listed, 'completion'>

export class TurnTaking {
  private readonly heads = new Map<Key, Head>()
  private readonly overall: Head = { found: [], depth: 0, wanted: 0 }

  /** If `needsEach`, every word's best hit is fetched, also where it gets no turn. */
  constructor(
    private readonly asker: PartsAsker,
    private readonly understanding: Understanding,
    private readonly words: Word[],
    private readonly limit: number,
    needsEach: boolean,
  ) {
    // One more than its share, as completions often have their best hit in common.
    const depth = words.length > 0 ? fairShare(words, limit) + 1 : 0
    for (const [at, { key }] of words.entries())
      this.heads.set(key, { found: [], depth: 0, wanted: at < limit ? depth : Number(needsEach) })
    if (sum(words, ({ count }) => count) < limit) this.overall.wanted = limit
  }

  bestOf(key: Key): Found | undefined {
    return this.heads.get(key)?.found[0]
  }

  async hits(): Promise<Chosen[]> {
    for (;;) {
      await this.fetch()
      const chosen = this.interleave()
      if ([this.overall, ...this.heads.values()].every(({ depth, wanted }) => depth >= wanted)) return chosen
    }
  }

  private async fetch(): Promise<void> {
    const { overall } = this
    const short = [...this.heads].filter(([, { depth, wanted }]) => wanted > depth)
    const best = overall.wanted > overall.depth ? overall.wanted : 0
    if (short.length === 0 && best === 0) return
    const words = short.map(([key, { wanted }]): [Key, number] => [key, wanted])
    const shards = await this.asker.askAll({ kind: 'rank', ...this.understanding, words, best })
    const fill = (head: Head, lists: Parameters<typeof bestOfAll>[0]): void => {
      head.found = bestOfAll(lists, head.wanted)
      head.depth = head.wanted
    }
    for (const [at, [, head]] of short.entries())
      fill(
        head,
        shards.map(({ byWord }) => byWord[at]),
      )
    if (best > 0)
      fill(
        overall,
        shards.map((shard) => shard.best),
      )
  }

  /** Its result holds only if it leaves no list wanting more. */
  private interleave(): Chosen[] {
    const { overall, limit } = this
    const shards = this.asker.session.numbers.length
    const byNumber = new Map<number, Found>()
    const numbered = (found: Found): Ranked => {
      const doc = found.doc * shards + found.shard
      byNumber.set(doc, found)
      return { doc, score: found.score }
    }
    const bestOfWord = ({ key, count }: Word, size: number, listed: readonly Ranked[]): Ranked[] => {
      const head = this.heads.get(key) as Head
      const taken = new Set(listed.map(({ doc }) => doc))
      const fresh = head.found.map(numbered).filter(({ doc }) => !taken.has(doc))
      if (fresh.length < size && head.found.length === head.depth && head.depth < count)
        head.wanted = Math.min(listed.length + size, Math.max(size, DEEPENING * head.depth))
      return fresh.slice(0, size)
    }
    const listed = interleave(this.words, limit, bestOfWord, () => {
      overall.wanted = limit
      return overall.found.map(numbered)
    })
    return listed.map(({ doc, score, completion }) => ({ ...(byNumber.get(doc) as Found), score, completion }))
  }
}
