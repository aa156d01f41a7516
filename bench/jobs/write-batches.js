// Times durable writes, each awaited before the next, up to the end of the background work they cause.
export async function run(engine, { batches, ...input }) {
  const index = await engine.openIndex(input)
  const start = performance.now()
  for (const batch of batches) await index.add(batch)
  const acknowledgedMs = performance.now() - start
  await index.idle()
  const ms = performance.now() - start
  await index.close()
  return { ms, acknowledgedMs }
}
