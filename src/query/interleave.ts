import type { Key } from '../codec/keys.js'
import type { Ranked } from './rank.js'

export interface Listed extends Ranked {
  completion?: Key
}

/**
 * The completions take turns, each giving its best hit not yet listed; other hits follow by score.
 * Neither `bestOf` nor `bestOverall` is called before its hits are needed. Each must give `limit` if it can.
 */
export function interleave(
  completions: Key[],
  limit: number,
  bestOf: (key: Key) => Ranked[],
  bestOverall: () => Ranked[],
): Listed[] {
  const listed = new Map<number, Listed>()
  let turns = completions.map((key) => ({ key, hits: undefined as Iterator<Ranked> | undefined }))
  while (turns.length > 0 && listed.size < limit) {
    turns = turns.filter((turn) => {
      if (listed.size === limit) return false
      turn.hits ??= bestOf(turn.key).values()
      let next = turn.hits.next()
      while (!next.done && listed.has(next.value.doc)) next = turn.hits.next()
      if (!next.done) listed.set(next.value.doc, { ...next.value, completion: turn.key })
      return !next.done
    })
  }
  for (const hit of listed.size < limit ? bestOverall() : []) {
    if (listed.size < limit && !listed.has(hit.doc)) listed.set(hit.doc, hit)
  }
  return [...listed.values()]
}
