import { cpSync, readdirSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { mergeChanges } from '../../dist/cluster/shards/totals.js'
import { shardOf } from '../../dist/store/dealing.js'
import { exported } from '../support/contents.js'
import { idsOf, openDatabase, scratch, wordsIn } from '../support/database.js'
import { flushedWrites, loggedWrites, SETTINGS } from '../support/fixture-writes.js'

const FIXTURES = new URL('../fixtures/', import.meta.url)

function openFixture(name) {
  const directory = scratch()
  cpSync(new URL(name, FIXTURES), directory, { recursive: true })
  return openDatabase({}, directory)
}

const QUERIES = [
  ...[...'abcdeimnoprsvwz0123456北'].map((q) => ({ q })),
  { q: '"exact counts"' },
  { q: 'wireless ' },
  { q: 'compresion ' },
  { q: 'vol', filter: 'year >= 2000 AND added < 2020-01-15', sort: ['year:desc'] },
  ...[1, 2, 3, 4, 5, '1..6'].map((asOf) => ({ q: 'vol', asOf })),
]

async function contentsOf(index) {
  const answers = await Promise.all(QUERIES.map((query) => index.search({ ...query, limit: 100, facets: ['shelf'] })))
  return {
    settings: index.settings,
    documents: await exported(index),
    changes: await index.changes({ since: 1 }),
    answers: answers.map(({ tookMs: _, ...answer }) => answer),
  }
}

const isOfShards = (name) => name.endsWith('-shards')

describe.each(readdirSync(FIXTURES).filter((name) => !isOfShards(name)))('a directory in %s', (name) => {
  it('opens whole, with its history and the writes that were only in the log', async () => {
    const db = await openFixture(name)
    const books = db.index('books')
    expect([books.version, books.size]).toEqual([6, 60])
    expect(idsOf(await books.search({ q: 'patched' }))).toEqual(['b2'])
    expect((await books.search({ q: 'compression' })).total).toBe(8)
    expect((await books.search({ q: 'compression', asOf: 1 })).total).toBe(10)
    expect(await db.check('books')).toMatchObject({ ok: true })

    const fresh = await (await openDatabase()).createIndex('books', SETTINGS)
    await flushedWrites(fresh)
    await loggedWrites(fresh)
    expect(await contentsOf(books)).toEqual(await contentsOf(fresh))
  })

  it('takes further writes', async () => {
    const books = (await openFixture(name)).index('books')
    await books.add([{ id: 'new', title: 'Compilers' }])
    await books.idle()
    expect(wordsIn(await books.complete({ q: 'comp' }))).toEqual(['compression', 'compilers'])
    await books.compact()
    expect(await exported(books)).toHaveLength(61)
  })
})

it.each(readdirSync(FIXTURES).filter(isOfShards))('the shards in %s keep the order of all writes', async (name) => {
  const shards = await Promise.all([1, 2].map((number) => openFixture(`${name}/${number}`)))
  const fresh = await (await openDatabase()).createIndex('books', SETTINGS)
  await flushedWrites(fresh)
  await loggedWrites(fresh)
  const merged = mergeChanges(
    shards.map((db) => db.shardPart('books').changes(0, 6, 1000)),
    0,
    0,
  )
  expect(Array.from(merged, ({ change }) => change)).toEqual((await fresh.changes({ since: 0 })).changes)
  for (const [at, db] of shards.entries()) {
    const ids = idsOf(await db.index('books').search({ limit: 100 }))
    expect(new Set(ids.map((id) => shardOf(id, 2)))).toEqual(new Set([at + 1]))
  }
})
