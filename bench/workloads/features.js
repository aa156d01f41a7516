// Pairs of workloads that type the same searches, plainly and with one feature.
import { drawWorkload, keystrokesOf, pickWords, searchableWords } from './keystrokes.js'
import { withTypo } from './typos.js'
import { wordsOf } from './words.js'

const valuesOf = (document, fields) => fields.flatMap((field) => document[field] ?? [])

// A search is `{ text, variant, startsAt }`. The feature has work to do once over `startsAt` letters are typed.

export function wordSearch(values, random) {
  const text = pickWords(searchableWords(values.flatMap(wordsOf)), random)
  return text ? { text, variant: text, startsAt: 0 } : undefined
}

export function phraseSearch(values, random) {
  const words = wordsOf(random.pick(values))
  const length = random.pick([2, 2, 3])
  if (words.length < length) return undefined
  const start = random.below(words.length - length + 1)
  const text = words.slice(start, start + length).join(' ')
  return /^[a-z0-9 ]+$/.test(text) ? { text, variant: text, quote: '"', startsAt: text.indexOf(' ') } : undefined
}

export function typoSearch(values, random) {
  const text = wordSearch(values, random)?.text
  const variant = text && withTypo(text, random)
  if (!variant) return undefined
  let startsAt = 0
  while (text[startsAt] === variant[startsAt]) startsAt++
  return { text, variant, startsAt }
}

/** Returns `{ plain, featured }`, each with the queries `warmUp` and `measured`, and `isAffected` beside the latter. */
export function drawFeatureWorkloads(documents, fields, searchOf) {
  const { warmUp, measured } = drawWorkload(documents, (document, random) =>
    searchOf(valuesOf(document, fields), random),
  )
  function typeOut(keystrokes) {
    const typed = measured.flatMap(keystrokes)
    return {
      warmUp: warmUp.flatMap(keystrokes).map(({ query }) => query),
      measured: typed.map(({ query }) => query),
      isAffected: typed.map(({ isAffected }) => isAffected),
    }
  }
  const typing = (text, startsAt, quote = '') =>
    keystrokesOf(text).map((typed) => ({ query: quote + typed, isAffected: typed.length > startsAt }))
  return {
    plain: typeOut(({ text, startsAt }) => typing(text, startsAt)),
    featured: typeOut(({ variant, startsAt, quote }) => typing(variant, startsAt, quote)),
  }
}
