import type { Key } from '../codec/keys.js'
import type { Ranked } from './rank.js'

export interface Listed extends Ranked {
  completion?: Key
}

/** A completion's hits, best first. It asks for few, since the fewer are wanted, the more can be pruned. */
class Turn {
  readonly key: Key
  private readonly count: number
  private readonly bestOf: (key: Key, size: number) => Ranked[]
  private size: number
  private hits: Ranked[] = []
  private given = 0
  private exhausted = false

  constructor({ key, count }: { key: Key; count: number }, size: number, bestOf: Turn['bestOf']) {
    this.key = key
    this.count = count
    this.size = size
    this.bestOf = bestOf
  }

  next(): Ranked | undefined {
    if (this.given === this.hits.length && !this.exhausted) {
      this.hits = this.bestOf(this.key, this.size)
      this.exhausted = this.hits.length < this.size || this.size >= this.count
      this.size *= 4
    }
    return this.given < this.hits.length ? this.hits[this.given++] : undefined
  }
}

/** How many hits to ask of each completion first: its share, once the rarer ones have given all they have. */
function fairShare(completions: { count: number }[], limit: number): number {
  for (let share = Math.ceil(limit / completions.length); share < limit; share++) {
    if (completions.reduce((given, { count }) => given + Math.min(count, share), 0) >= limit) return share
  }
  return limit
}

/** The completions take turns, each giving its best hit not yet listed; other hits follow by score. */
export function interleave(
  completions: { key: Key; count: number }[],
  limit: number,
  bestOf: Turn['bestOf'],
  bestOverall: () => Ranked[],
): Listed[] {
  const listed: Listed[] = []
  const docs = new Set<number>()
  const share = completions.length > 0 ? fairShare(completions, limit) : 0
  const turns = completions.map((completion) => new Turn(completion, share, bestOf))
  for (let at = 0; at < turns.length && listed.length < limit; at++) {
    const turn = turns[at]
    let hit = turn.next()
    while (hit && docs.has(hit.doc)) hit = turn.next()
    if (!hit) continue
    docs.add(hit.doc)
    listed.push({ doc: hit.doc, score: hit.score, completion: turn.key })
    turns.push(turn)
  }
  if (listed.length === limit) return listed
  return [...listed, ...bestOverall().filter(({ doc }) => !docs.has(doc))].slice(0, limit)
}
