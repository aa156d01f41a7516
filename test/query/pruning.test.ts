import { it } from 'vitest'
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
