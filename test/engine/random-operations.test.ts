import { describe, expect, it } from 'vitest'
import { Collection } from '../model/collection.js'
import { expectSameAnswers } from '../model/compare.js'
import { ALL_FEATURES, World } from '../model/draw.js'
import { exported } from '../support/contents.js'
import { indexWith, openDatabase, scratch, TINY } from '../support/database.js'

const SEEDS = Array.from({ length: Number(process.env.HALFWORD_TEST_SEEDS ?? 4) }, (_, at) => at + 1)
const IDS = 90

class Trial {
  constructor(seed) {
    this.world = new World(seed, 70)
    this.directory = scratch()
    this.options = { tuning: TINY, workers: seed % 3 === 0 ? 2 : 0, cache: seed % 2 === 0 ? 0.05 : 64 }
    this.model = new Collection(this.drawSettings())
  }

  drawSettings() {
    return { ...this.world.settings(), history: { versions: this.world.pick([0, 3, 12]) } }
  }

  async start() {
    this.db = await openDatabase(this.options, this.directory)
    this.index = await this.db.createIndex('test', this.model.settings)
  }

  expectWrite(result, count) {
    expect({ version: result.version, count: result.count }).toEqual({ version: this.model.version, count })
  }

  async add(most = 6) {
    const documents = this.world.documents(this.world.int(1, most), IDS)
    this.expectWrite(await this.index.add(documents), this.model.write(documents))
  }

  addMany() {
    return this.add(60)
  }

  /** Writes that are not awaited one by one share a sync, and keep their order. */
  async addAtOnce() {
    const batches = this.world.list(2, 6, () => this.world.documents(this.world.pick([1, 2, 40]), IDS))
    const results = await Promise.all(batches.map((documents) => this.index.add(documents)))
    for (const [at, documents] of batches.entries()) this.expectWrite(results[at], this.model.write(documents))
  }

  async delete() {
    const ids = this.world.list(1, this.world.pick([3, 40]), () => String(this.world.int(1, IDS)))
    this.expectWrite(await this.index.delete(ids), this.model.write([], ids))
  }

  async deleteByFilter() {
    const year = this.world.int(2000, 2004)
    const ids = this.model.live.filter(({ document }) => document.year === year).map(({ id }) => id)
    this.expectWrite(await this.index.delete({ filter: `year = ${year}` }), this.model.write([], ids))
  }

  async patch() {
    if (this.model.live.length === 0) return
    const { id, document } = this.world.pick(this.model.live)
    const { body: _, ...rest } = document
    const title = this.world.text(1, 3)
    this.expectWrite(await this.index.patch(id, { title, body: null }), this.model.write([{ ...rest, title }]))
  }

  async load() {
    const documents = this.world.documents(this.world.int(1, 70), IDS)
    this.expectWrite(await this.index.load(documents), this.model.write(documents))
  }

  async replace() {
    const documents = this.world.documents(30, IDS)
    await this.index.load(documents, { replace: true })
    this.model.replace(documents)
  }

  async configure() {
    const settings = this.world.odds(0.5)
      ? this.drawSettings()
      : { ...this.model.settings, history: this.drawSettings().history }
    await this.index.configure(settings)
    this.model.configure(settings)
  }

  flush() {
    return this.index.idle()
  }

  compact() {
    return this.index.compact()
  }

  async reopen() {
    await this.db.close()
    this.db = await openDatabase(this.options, this.directory)
    this.index = this.db.index('test')
  }

  async expectAgreement() {
    const { world, model, index } = this
    expect([index.version, index.size]).toEqual([model.version, model.live.length])
    await expectSameAnswers(index, model.view(), world.request(model.settings, ALL_FEATURES))
    const from = world.int(model.oldest, model.version)
    const to = world.odds(0.5) ? from : world.int(from, model.version)
    await expectSameAnswers(index, model.view(from, to), {
      ...world.request(model.settings, ALL_FEATURES),
      asOf: from === to ? from : `${from}..${to}`,
    })
    const id = String(world.int(1, IDS))
    expect(await index.get(id)).toEqual(model.get(id))
    expect(await this.changesSince(from)).toEqual(model.changes(from))
    if (model.oldest > 0)
      await expect(index.search({ asOf: model.oldest - 1 })).rejects.toMatchObject({ code: 'version_unavailable' })
  }

  async changesSince(since) {
    const changes = []
    for (let next = { since }; next; ) {
      const page = await this.index.changes({ ...next, limit: 17 })
      changes.push(...page.changes)
      next = page.next
    }
    return changes
  }
}

const WEIGHTS = {
  add: 12,
  addMany: 2,
  addAtOnce: 2,
  delete: 5,
  deleteByFilter: 1,
  patch: 3,
  load: 2,
  replace: 0.3,
  configure: 1,
  flush: 4,
  compact: 0.5,
  reopen: 2,
}
const OPERATIONS = Object.entries(WEIGHTS).flatMap(([name, weight]) => Array(Math.round(weight * 10)).fill(name))

describe('random writes, flushes, compactions and reopenings', () => {
  it.each(SEEDS)('leave the index equal to the model, now and in its history (seed %i)', async (seed) => {
    const trial = new Trial(seed)
    await trial.start()
    for (let step = 0; step < 90; step++) {
      await trial[trial.world.pick(OPERATIONS)]()
      await trial.expectAgreement()
    }
    expect(await exported(trial.index)).toEqual(trial.model.live.map(({ document }) => document))
    expect((await trial.db.check('test')).problems).toEqual([])
  })
})

it.each([
  ['in place', {}],
  ['by reindexing', { facets: ['colour'] }],
])('a longer history, set %s, starts with the version that sets it', async (_, change) => {
  const index = await indexWith([{ id: 'a', colour: 'red' }], { id: 'id' })
  const { version } = await index.configure({ id: 'id', history: { versions: 5 }, ...change })
  await expect(index.search({ asOf: version - 1 })).rejects.toMatchObject({ code: 'version_unavailable' })
  expect((await index.search({ asOf: version })).total).toBe(1)
})
