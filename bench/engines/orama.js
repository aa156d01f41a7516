// Orama lives in memory, so it indexes the corpus when opened.
import { create, insert, search } from '@orama/orama'
import { eachDocument } from '../corpora/json-lines.js'

export function openIndex({ path, settings }) {
  const schema = Object.fromEntries(Object.keys(settings.search).map((field) => [field, 'string']))
  // Nothing is sorted by a field, and the sort index costs time and memory.
  const db = create({ schema, sort: { enabled: false } })
  for (const document of eachDocument(path)) insert(db, document)
  return {
    keystroke(term) {
      // A threshold of 0 asks for all the words.
      const { hits, count } = search(db, { term, threshold: 0, boost: settings.search, limit: 10 })
      return { hits, total: count }
    },
    close() {},
  }
}
