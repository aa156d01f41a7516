// Known-item searches: someone has one document in mind and types its title.
import { createRandom } from '../lib/random.js'
import { withTypo } from './typos.js'
import { fold, wordsOf } from './words.js'

const SEED = 4
const TYPED_TITLES = 300
const UNIQUE_TITLES = 1000

function uniquelyTitled(documents, titleField) {
  const keys = documents.map((document) => wordsOf(document[titleField]).join(' '))
  const counts = new Map()
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1)
  return documents.filter((_, at) => counts.get(keys[at]) === 1)
}

/**
 * Named samples, each `{ typed, misspelled, unique }`: lists of `{ id, text }`. The title is the first searched
 * field. An even sample is mostly obscure documents, so a collection with a boost is sampled by that as well.
 */
export function drawTitles(documents, { search, boost }) {
  const [titleField] = Object.keys(search)
  const random = createRandom(SEED)
  const unique = uniquelyTitled(documents, titleField)
  const wanted = (document) => ({ id: document.id, text: fold(document[titleField]) })

  function sampleWith(draw) {
    const typed = draw(documents, TYPED_TITLES).map(wanted)
    const misspelled = typed.map(({ id, text }) => ({ id, text: withTypo(text, random) })).filter(({ text }) => text)
    return { typed, misspelled, unique: draw(unique, UNIQUE_TITLES).map(wanted) }
  }

  const samples = { 'sampled evenly': sampleWith(random.sample) }
  if (boost) {
    samples[`sampled by ${boost}`] = sampleWith((pool, count) =>
      random.weightedSample(pool, count, (document) => document[boost]),
    )
  }
  return samples
}
