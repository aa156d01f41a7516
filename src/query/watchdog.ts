/** Ends a query by throwing. It is asked before each block, and before a step expected to take `ms`. */
export interface Watchdog {
  check(ms?: number): void
}

export const UNWATCHED: Watchdog = { check() {} }
