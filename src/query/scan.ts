import type { ValueKind } from '../codec/keys.js'
import type { Scope } from '../kernels/resource.js'
import type { Layout } from '../schema/layout.js'
import type { CachedMap } from '../store/cache.js'
import type { Reader } from '../store/reader.js'
import type { Hits } from './hits.js'
import type { Column } from './refine/column.js'
import type { Scorer } from './scorer.js'
import type { PrefixSummaries } from './summaries.js'
import type { Step } from './terms.js'
import type { Watchdog } from './watchdog.js'
import type { Whole } from './whole.js'

/** What counting works with. */
export interface Census {
  reader: Reader
  layout: Layout
  /** All visible documents, and whether those are the live ones. */
  everything: Hits
  latest: boolean
  watchdog: Watchdog
  scope: Scope
  /** Hits of earlier words and of filters, kept for the next keystroke. */
  memo: CachedMap<string, Hits>
  summaries: PrefixSummaries
  column(kind: ValueKind, path: string): Column
}

/** What every part of one query works with. */
export interface Scan extends Census {
  scorer: Scorer
  /** Given on a shard. */
  whole: Whole | undefined
}

/** What a step's gains are multiplied by, given its `holders` in this index. */
export function worthOf({ scorer, whole }: Scan, { weight, term }: Step, holders: number): number {
  return weight * scorer.rarity(whole ? whole.holdersOf(term) : holders)
}

/** `key` must start with the id of the hits that `compute` builds on. */
export function remember({ memo, scope }: Scan, key: string, compute: () => Hits): Hits {
  const known = memo.get(key)
  if (known) return scope.hold(known)
  const hits = compute()
  return memo.set(key, hits, hits.byteSize + key.length * 2)
}
