import { expect, it } from 'vitest'
import { Collection } from '../model/collection.js'
import { expectSameAnswers } from '../model/compare.js'
import { World } from '../model/draw.js'
import { openDatabase } from '../support/database.js'

// Bitmaps, score ceilings and skipping come into play only with many cells of documents.
it.each([1, 2, 3])(
  'answers equal the model on a dozen cells of documents, while writes move the average lengths (seed %i)',
  async (seed) => {
    const world = new World(seed, 400)
    const settings = {
      search: { title: 3, body: 1 },
      facets: ['colours', 'year'],
      ...(seed === 2 ? { boost: 'rank' } : {}),
    }
    const db = await openDatabase({ tuning: { blockPostings: 400 } })
    const index = await db.createIndex('test', settings)
    const model = new Collection(settings)
    const first = Array.from({ length: 1500 }, (_, id) => world.document(id))
    await index.load(first)
    model.write(first)
    for (const longest of [0, 12, 400, 1, 400]) {
      const documents = world
        .documents(longest === 0 ? 0 : 40, 1800)
        .map((document) => ({ ...document, body: world.text(0, longest) }))
      await index.add(documents)
      model.write(documents)
      const view = model.view()
      for (let asked = 0; asked < 6; asked++) {
        const clauses = [
          {
            kind: 'words',
            words: world.list(1, 2, () => ({ word: world.vocabulary[world.int(0, world.pick([4, 300]))] })),
          },
        ]
        const request = {
          ...world.request(settings, ['filters', 'sort']),
          query: world.query(clauses),
          prefix: 'last',
          completions: 3,
          limit: world.pick([1, 3, 10]),
        }
        await expectSameAnswers(index, view, request)
      }
    }
  },
)

// Ceilings allow for a word that follows the first of a field, and for the two being all of it.
it.each([
  ['leads', 'alpha beta and then some more words'],
  ['fills', 'alpha beta'],
])('finds the late hit that %s its field among many that score higher word by word', async (_, body) => {
  const settings = { search: { body: 1 } }
  const common = (id) => ({ id, body: id % 50 === 0 ? 'x alpha alpha y beta beta' : `x alpha y z beta w${id % 7}` })
  const documents = [...Array.from({ length: 1000 }, (_, id) => common(id)), { id: 'late', body }]
  const index = await (await openDatabase({ tuning: { blockPostings: 400 } })).createIndex('test', settings)
  await index.load(documents)
  for (const prefix of ['last', 'all']) {
    const { hits } = await index.complete({ q: 'alpha beta', prefix, limit: 1 })
    const ranked = await index.search({ q: 'alpha beta', prefix, limit: 1 })
    expect([hits[0].id, hits[0].score]).toEqual(['late', ranked.hits[0].score])
  }
})
