import { setTimeout } from 'node:timers/promises'

/**
 * Timers are a millisecond coarse, more than a keystroke takes, so the last stretch polls the event loop. It polls
 * without promises, whose garbage would outweigh that of the engine.
 */
export async function waitPreciselyUntil(due) {
  const sleepMs = Math.floor(due - performance.now() - 1)
  if (sleepMs >= 1) await setTimeout(sleepMs)
  await new Promise((resolve) => {
    const poll = () => (performance.now() < due ? setImmediate(poll) : resolve())
    setImmediate(poll)
  })
}

export const waitUntil = (due) => setTimeout(Math.max(0, due - performance.now()))
