// FTS5 with prefix indexes: faster on short prefixes, slower to load and larger.
import * as fts5 from './fts5.js'

export const load = (corpus) => fts5.load({ ...corpus, prefixIndexes: '1 2 3' })
export const { settle, openIndex } = fts5
