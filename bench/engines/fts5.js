// SQLite FTS5. Ids are rowids, the cheapest way it has to find and overwrite a document.
import { createReadStream } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import Database from 'better-sqlite3'
import { endsInWord, wordsOf } from '../workloads/words.js'
import { popularityFactor } from './popularity.js'

const CACHE_KB = 256 * 1024

function connect(dir) {
  const db = new Database(join(dir, 'fts5.db'))
  db.pragma(`cache_size = -${CACHE_KB}`)
  db.pragma('synchronous = FULL')
  return db
}

function createTable(db, { settings, isPlain, prefixIndexes }) {
  const definition = [
    ...Object.keys(settings.search),
    ...(settings.boost ? ['popularity UNINDEXED'] : []),
    ...(prefixIndexes ? [`prefix = '${prefixIndexes}'`] : []),
    `tokenize = '${isPlain ? 'ascii' : 'unicode61 remove_diacritics 2'}'`,
  ]
  db.exec(`CREATE VIRTUAL TABLE documents USING fts5(${definition.join(', ')})`)
}

function prepareWrite(db, verb, { search, boost }) {
  const fields = Object.keys(search)
  const columns = ['rowid', ...fields, ...(boost ? ['popularity'] : [])]
  const statement = db.prepare(`${verb} INTO documents (${columns}) VALUES (${columns.map(() => '?')})`)
  const textOf = (value) => (Array.isArray(value) ? value.join('; ') : value)
  return (document) => {
    const values = fields.map((field) => textOf(document[field]))
    if (boost) values.push(popularityFactor(document[boost]))
    statement.run(BigInt(document.id), values)
  }
}

function matchExpression(q) {
  const words = wordsOf(q).map((word) => `"${word}"`)
  return words.length === 0 ? '""' : words.join(' ') + (endsInWord(q) ? '*' : '')
}

/** One transaction with a rollback journal: on a new file that writes each page once, where WAL would twice. */
export async function load(corpus) {
  const db = connect(corpus.dir)
  createTable(db, corpus)
  const insert = prepareWrite(db, 'INSERT', corpus.settings)
  db.exec('BEGIN')
  for await (const line of createInterface({ input: createReadStream(corpus.path) })) insert(JSON.parse(line))
  db.exec('COMMIT')
  db.close()
}

/** Merges the index into one b-tree, its smallest and fastest form. */
export function settle({ dir }) {
  const db = connect(dir)
  db.exec("INSERT INTO documents (documents) VALUES ('optimize')")
  const indexBytes = db.prepare("SELECT sum(pgsize) FROM dbstat WHERE name != 'documents_content'").pluck().get()
  db.pragma('journal_mode = WAL')
  db.close()
  return { indexBytes }
}

export function openIndex({ dir, settings }) {
  const db = connect(dir)
  const score = `bm25(documents, ${Object.values(settings.search)})${settings.boost ? ' * popularity' : ''}`
  const top = db.prepare(`SELECT rowid FROM documents WHERE documents MATCH ? ORDER BY ${score} LIMIT ?`).pluck()
  const count = db.prepare('SELECT count(*) FROM documents WHERE documents MATCH ?').pluck()
  const replace = prepareWrite(db, 'INSERT OR REPLACE', settings)
  return {
    keystroke(q) {
      const match = matchExpression(q)
      const hits = top.all(match, 10)
      return { hits, total: hits.length < 10 ? hits.length : count.get(match) }
    },
    best: (q, limit) => top.all(matchExpression(q), limit).map(String),
    // In rowid order, because FTS5 flushes its pending terms whenever the rowid falls.
    add: db.transaction((documents) => documents.toSorted((a, b) => a.id - b.id).forEach(replace)),
    idle: () => db.pragma('wal_checkpoint'),
    close: () => db.close(),
  }
}
