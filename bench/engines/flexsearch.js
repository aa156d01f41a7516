// FlexSearch lives in memory, so it indexes the corpus when opened. It counts no total.
import { Charset, Document } from 'flexsearch'
import { eachDocument } from '../corpora/json-lines.js'

export function openIndex({ path, settings }) {
  // "forward" indexes every prefix. The default encoder would merge words, as by dropping doubled letters.
  const index = new Document({
    tokenize: 'forward',
    encoder: Charset.Exact,
    document: { id: 'id', index: Object.keys(settings.search) },
  })
  // Its documentation advises numeric ids.
  for (const document of eachDocument(path)) index.add({ ...document, id: Number(document.id) })
  return {
    keystroke: (q) => ({ hits: index.search(q, { limit: 10, merge: true }) }),
    close() {},
  }
}
