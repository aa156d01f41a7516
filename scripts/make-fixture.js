// `node scripts/make-fixture.js test/fixtures/format-N`, once for each new format: a directory as a kill leaves it.
import { cpSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { open } from '../dist/index.js'
import { flushedWrites, loggedWrites, SETTINGS } from '../test/support/fixture-writes.js'

const directory = mkdtempSync(join(tmpdir(), 'halfword-fixture-'))
const tuning = { blockPostings: 100, loadBytes: 40_000, reserveFactor: 0.7, pageBytes: 1000, segmentBytes: 1500 }
const db = await open(directory, { workers: 0, tuning })
try {
  const index = await db.createIndex('books', SETTINGS)
  await flushedWrites(index)
  await loggedWrites(index)
  cpSync(join(directory, 'indexes'), join(process.argv[2], 'indexes'), {
    recursive: true,
    force: false,
    errorOnExist: true,
  })
} finally {
  await db.close()
  rmSync(directory, { recursive: true })
}
