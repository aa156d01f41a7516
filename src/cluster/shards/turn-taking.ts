/** Interleaves the hits of completions over all shards, asking for more of a list only once it has run out. */
import { sum } from '../../codec/arrays.js'
import type { Key } from '../../codec/keys.js'
import { fairShare, interleave, type Listed } from '../../query/interleave.js'
import type { Ranked } from '../../query/rank.js'
import type { Ranking, Understanding, Word } from '../../query/shards/parts.js'
import { bestOfAll, type Found, headOfAll } from './merging.js'
import type { PartsAsker } from './parts-asker.js'

const DEEPENING = 4
/** A hit that ties may still win, by its place. */
const JUST_BELOW = 1 - 1e-12

/** The start of a list of hits of all shards. */
interface Head {
  found: Found[]
  /** Whether there may be more. */
  isCut: boolean
  /** How many were asked for. At least so many are found, if there are. */
  depth: number
  wanted: number
}

export type Chosen = Found & Pick<Listed, 'completion'>

export class TurnTaking {
  private readonly heads = new Map<Key, Head>()
  private readonly overall: Head = { found: [], isCut: true, depth: 0, wanted: 0 }

  /** If `needsEach`, every word's best hit is fetched, also where it gets no turn. */
  constructor(
    private readonly asker: PartsAsker,
    private readonly understanding: Understanding,
    private readonly words: Word[],
    private readonly limit: number,
    needsEach: boolean,
  ) {
    const share = words.length > 0 ? fairShare(words, limit) : 0
    for (const [at, { key }] of words.entries())
      this.heads.set(key, { found: [], isCut: true, depth: 0, wanted: at < limit ? share : Number(needsEach) })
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
    const { asker, understanding } = this
    const { own } = asker.session
    const rank = (shard: number, floors: number[]): Promise<Ranking> => {
      const words = short.map(([key, { wanted }], at): [Key, number, number] => [key, wanted, floors[at] ?? 0])
      return asker.ask(shard, { kind: 'rank', ...understanding, words, best })
    }
    // This node's shard goes first. The others can then pass over all that would not beat its hits.
    const first = await rank(own, [])
    const floors = first.byWord.map(({ hits, isCut }) => (isCut ? hits[hits.length - 1].score * JUST_BELOW : 0))
    const shards = await asker.session.withEach(async (shard) => (shard === own ? first : rank(shard, floors)))
    for (const [at, [, head]] of short.entries())
      Object.assign(head, headOfAll(shards.map(({ byWord }) => byWord[at])), { depth: head.wanted })
    if (best > 0)
      Object.assign(overall, {
        found: bestOfAll(
          shards.map((shard) => shard.best),
          best,
        ),
        depth: best,
      })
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
      if (fresh.length < size && head.isCut && head.found.length < count)
        head.wanted = Math.min(listed.length + size, Math.max(size, DEEPENING * head.depth))
      return fresh.slice(0, size)
    }
    const listed = interleave(this.words, limit, bestOfWord, () => {
      // Ranking all hits is costly, so it waits until the completions have surely run out.
      if ([...this.heads.values()].every(({ depth, wanted }) => depth >= wanted)) overall.wanted = limit
      return overall.found.map(numbered)
    })
    return listed.map(({ doc, score, completion }) => ({ ...(byNumber.get(doc) as Found), score, completion }))
  }
}
