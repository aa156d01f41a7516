import type { Client, Description, RemoteIndex } from '../../client/index.js'
import type { LatencyLog } from './latency-log.js'
import type { Router } from './router.js'

/** What a view of one index works with. */
export interface Context {
  index: RemoteIndex
  description: Description
  router: Router
  latency: LatencyLog
  /** Builds the view anew, from the list of indexes on. */
  reload(): void
  /** Reloads with this key, if `attempt` succeeds with it. */
  tryKey(key: string, attempt: (client: Client) => Promise<unknown>): Promise<void>
}

export interface View {
  element: HTMLElement
  /** Shows the router's state. */
  update(): void
  /** Abandons its requests: it is no longer on the page. */
  close(): void
}
