// MiniSearch lives in memory, so it indexes the corpus when opened.
import MiniSearch from 'minisearch'
import { readDocuments } from '../corpora/json-lines.js'
import { endsInWord, fold } from '../workloads/words.js'
import { popularityFactor } from './popularity.js'

export function load() {}

export function settle() {}

export function openIndex({ path, settings: { search, boost } }) {
  const index = new MiniSearch({
    fields: Object.keys(search),
    storeFields: boost ? [boost] : [],
    processTerm: fold,
    searchOptions: {
      combineWith: 'AND',
      fuzzy: 0.2,
      boost: search,
      boostDocument: boost && ((_id, _term, stored) => popularityFactor(stored[boost])),
    },
  })
  index.addAll(readDocuments(path))
  return {
    best(q, limit) {
      const prefix = (_term, at, terms) => at === terms.length - 1 && endsInWord(q)
      return index
        .search(q, { prefix })
        .slice(0, limit)
        .map((hit) => hit.id)
    },
    close() {},
  }
}
