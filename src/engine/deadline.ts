import { HalfwordError } from '../errors.js'
import type { Watchdog } from '../query/watchdog.js'

/** A clock that all threads share. */
export const now = (): number => performance.timeOrigin + performance.now()

export const cancelled = (): HalfwordError => new HalfwordError('cancelled', 'The query was cancelled.')

export const timedOut = (timeoutMs: number): HalfwordError =>
  new HalfwordError('timeout', `The query took longer than ${timeoutMs} ms. Narrow it, or raise the timeout.`)

export interface Deadline {
  at: number
  timeoutMs: number
}

/** Another thread may set the one cell of `stop` to end the query sooner. */
export function watchDeadline({ at, timeoutMs }: Deadline, stop?: Int32Array): Watchdog {
  return {
    check() {
      if (stop && Atomics.load(stop, 0) !== 0) throw cancelled()
      if (now() > at) throw timedOut(timeoutMs)
    },
  }
}
