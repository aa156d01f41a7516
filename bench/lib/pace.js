import { setImmediate, setTimeout } from 'node:timers/promises'

/** Timers are a millisecond coarse, more than a keystroke takes, so the last stretch polls the event loop. */
export async function waitPreciselyUntil(due) {
  const sleepMs = Math.floor(due - performance.now() - 1)
  if (sleepMs >= 1) await setTimeout(sleepMs)
  do await setImmediate()
  while (performance.now() < due)
}

export const waitUntil = (due) => setTimeout(Math.max(0, due - performance.now()))
