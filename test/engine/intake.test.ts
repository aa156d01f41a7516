import { expect, it } from 'vitest'
import { fileWith, jsonLines, openDatabase, TINY } from '../support/database.js'

it('caches a broad prefix a few blocks at a keystroke, and answers alike all the while', async () => {
  const wordOf = (n: number) => `w${((n * n) % 997).toString(36).padStart(1 + (n % 3) * 10, 'x')}`
  const documents = Array.from({ length: 600 }, (_, n) => ({
    id: `${n}`,
    title: wordOf(n),
    body: `with ${wordOf(n + 1)} ${wordOf(n % 40)}`,
  }))
  const db = await openDatabase({ tuning: { ...TINY, loadBytes: undefined } })
  await db.load('test', fileWith('test.jsonl', jsonLines(documents)), { settings: { id: 'id' } })
  const index = db.index('test')
  const keystroke = async () => ({ ...(await index.complete({ q: 'w', fields: [] })), tookMs: 0 })
  const first = await keystroke()
  const sizes = [db.activity().cacheBytes]
  for (let left = (await index.stats()).blocks; left > 0; left--) {
    expect(await keystroke()).toEqual(first)
    sizes.push(db.activity().cacheBytes)
  }
  const full = sizes.at(-1)
  expect(first.total).toBe(600)
  expect(sizes[2]).toBeLessThan(full / 3)
  // Ordering by score keeps every block, so it would add any that is missing.
  await index.complete({ q: 'w', fields: [], completionOrder: 'score' })
  expect(db.activity().cacheBytes).toBe(full)
})
