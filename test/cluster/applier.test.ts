import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { Applier } from '../../dist/cluster/applier.js'
import { positionAfter, readPosition } from '../../dist/cluster/position.js'
import { exported } from '../support/contents.js'
import { openDatabase, scratch } from '../support/database.js'

/** Every kind of entry, as format 1 has them. Some are refused, and some change nothing. */
const ENTRIES = readFileSync(new URL('format-1.jsonl', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .map((line, at) => ({ ...JSON.parse(line), sequence: at + 1 }))

const objects = {
  text: async () => '{"kind":"add","index":"b","jsons":["{\\"title\\":\\"stored\\"}"]}',
  async *chunks() {
    yield Buffer.from('{"title":"loaded"}\n')
  },
}

/** As after a kill: it starts from the position on disk, whatever the indexes have. */
async function follow(db, upTo) {
  const applier = new Applier(db, readPosition(db.directory) ?? positionAfter({ sequence: 0, indexes: [] }, 'log'))
  for (const entry of ENTRIES.slice(applier.position.sequence, upTo)) await applier.apply(entry, objects)
}

async function contentsOf(db) {
  const indexes = db.indexes().map((name) => db.index(name))
  return Promise.all(indexes.map(async (index) => [index.name, index.version, await exported(index)]))
}

const EXPECTED = [
  [
    'a',
    5,
    [
      { id: 1, tag: 'x', title: 'patched' },
      { id: '_3-1', title: 'loaded' },
    ],
  ],
  ['b', 3, [{ id: '_2-1', title: 'stored' }]],
]

it.each(ENTRIES.map(({ sequence }) => sequence))('applies each entry once, if killed after entry %i', async (last) => {
  const db = await openDatabase()
  await follow(db, last)
  await follow(db, ENTRIES.length)
  expect(await contentsOf(db)).toEqual(EXPECTED)
})

it('reads a position of format 1, and refuses one that is damaged', () => {
  const directory = scratch()
  const text =
    '4088751304\n{"format":1,"identity":"log","sequence":7,"entry":"x","versions":[["a",2]],"restoring":false}\n'
  writeFileSync(join(directory, 'replica'), text)
  expect(readPosition(directory)).toMatchObject({ sequence: 7, entry: 'x', versions: new Map([['a', 2]]) })
  writeFileSync(join(directory, 'replica'), text.replace(':7', ':8'))
  expect(() => readPosition(directory)).toThrow('replica is damaged')
})
