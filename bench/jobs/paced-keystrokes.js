// Keystrokes on a fixed schedule, with or without a writer. Each is timed from when it was due, so that a
// stalled event loop counts against every keystroke it delays.
import { waitPreciselyUntil, waitUntil } from '../lib/pace.js'

/** Sends each batch on time, whether or not the last was acknowledged. Returns the documents written a second. */
async function write(index, batches, intervalMs) {
  const start = performance.now()
  const writes = []
  for (const [at, batch] of batches.entries()) {
    await waitUntil(start + at * intervalMs)
    writes.push(index.add(batch))
  }
  await Promise.all(writes)
  return (1000 * batches.flat().length) / (performance.now() - start)
}

async function type(index, queries, intervalMs, leadMs) {
  const start = performance.now() + leadMs
  const answers = []
  for (const [at, query] of queries.entries()) {
    const due = start + at * intervalMs
    await waitPreciselyUntil(due)
    await index.keystroke(query)
    answers.push({ ms: performance.now() - due })
  }
  return answers
}

export async function run(engine, { warmUp, measured, batches, schedule, ...input }) {
  const index = await engine.openIndex(input)
  for (const query of warmUp) await index.keystroke(query)
  const [answers, documentsPerSecond] = await Promise.all([
    type(index, measured, schedule.keystrokeMs, schedule.leadMs),
    write(index, batches, schedule.batchMs),
  ])
  await index.close()
  return { answers, documentsPerSecond }
}
