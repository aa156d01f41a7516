import { HalfwordError } from '../errors.js'
import type { Watchdog } from '../query/watchdog.js'

/** A clock that all threads share. */
export const now = (): number => performance.timeOrigin + performance.now()

export const cancelled = (): HalfwordError => new HalfwordError('cancelled', 'The query was cancelled.')

export interface Deadline {
  at: number
  timeoutMs: number
  /** Another thread sets its one cell to stop the query. */
  stop?: Int32Array
}

export function watchDeadline({ at, timeoutMs, stop }: Deadline): Watchdog {
  return {
    check() {
      if (stop && Atomics.load(stop, 0) !== 0) throw cancelled()
      if (now() > at)
        throw new HalfwordError(
          'timeout',
          `The query took longer than ${timeoutMs} ms. Narrow it, or raise the timeout.`,
        )
    },
  }
}
