// MiniSearch lives in memory, so it indexes the corpus when opened.
import MiniSearch from 'minisearch'
import { eachDocument } from '../corpora/json-lines.js'
import { endsInWord, fold } from '../workloads/words.js'
import { popularityFactor } from './popularity.js'

export function load() {}

export function settle() {}

export function openIndex({ path, isPlain, settings: { search, boost } }) {
  const index = new MiniSearch({
    fields: Object.keys(search),
    storeFields: boost ? [boost] : [],
    ...(isPlain ? {} : { processTerm: fold }),
    searchOptions: {
      combineWith: 'AND',
      prefix: (_term, at, terms) => at === terms.length - 1,
      boost: search,
      boostDocument: boost && ((_id, _term, stored) => popularityFactor(stored[boost])),
    },
  })
  for (const document of eachDocument(path)) index.add(document)
  return {
    keystroke(q) {
      const hits = index.search(q)
      return { hits: hits.slice(0, 10), total: hits.length }
    },
    best: (q, limit) =>
      index
        .search(q, { fuzzy: 0.2, ...(endsInWord(q) ? {} : { prefix: false }) })
        .slice(0, limit)
        .map((hit) => hit.id),
    close() {},
  }
}
