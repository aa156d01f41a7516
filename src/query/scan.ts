import type { ValueKind } from '../codec/keys.js'
import type { Layout } from '../schema/layout.js'
import type { CachedMap } from '../store/cache.js'
import type { Reader } from '../store/reader.js'
import type { Visibility } from '../store/visibility.js'
import type { Hits } from './hits.js'
import type { Column } from './refine/column.js'
import type { Scorer } from './scorer.js'
import type { Watchdog } from './watchdog.js'

/** What every part of one query works with. */
export interface Scan {
  reader: Reader
  layout: Layout
  visible: Visibility
  /** All visible documents. */
  everything: Hits
  scorer: Scorer
  watchdog: Watchdog
  column(kind: ValueKind, path: string): Column
  /** Hits of earlier words and of filters, kept for the next keystroke. */
  memo: CachedMap<string, Hits>
}

/** `key` must start with the id of the hits that `compute` builds on. */
export function remember({ memo }: Scan, key: string, compute: () => Hits): Hits {
  const known = memo.get(key)
  if (known) return known
  const hits = compute()
  return memo.set(key, hits, hits.byteSize + key.length * 2)
}
