import { expect } from 'vitest'
import * as answers from './answers.js'
import { valuesAt, wordsOf } from './collection.js'
import { filterText, queryText } from './syntax.js'

/** The engine's parameters for a drawn request. */
export function parametersOf({ query, filter, syntax, typos, prefix, asOf, join }) {
  return {
    q: queryText(query),
    filter: filter && filterText(filter),
    syntax,
    typos,
    prefix,
    asOf,
    join: join?.parameter,
  }
}

/** A completion's text may be spelled as in the documents, and a score may differ in its last bits. */
export function comparable({ tookMs: _, completions, hits, corrected, ...rest }) {
  return {
    ...rest,
    corrected,
    completions: completions.map((completion) => ({
      ...completion,
      text: completion.text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase(),
    })),
    hits: hits.map(({ id, score, completion, document }) => ({
      id,
      score: Number(score.toPrecision(10)),
      completion,
      document,
    })),
  }
}

/** Whether the index is bound to know every field that requests are drawn with. */
const hasAllFields = (view) =>
  ['shop.price', 'year', 'rank'].every((field) =>
    view.docs.some(({ document }) => valuesAt(document, field).length > 0),
  )

/** Asks the index and the model the same, through every query route. Returns the model's answer to `complete`. */
export async function expectSameAnswers(index, view, drawn, options) {
  const request = hasAllFields(view) ? drawn : { ...drawn, filter: undefined, sort: undefined, facets: undefined }
  const { limit, completions, completionOrder, offset, sort, facets, facetLimit, value } = request
  const matching = parametersOf(request)
  const keystroke = { ...matching, limit, completions, completionOrder }
  const page = { ...keystroke, offset, sort: sort?.map((key) => key.join(':')).join(','), facets, facetLimit }
  const label = JSON.stringify({ page, settings: view.settings })
  const expected = answers.complete(view, request)
  expect(comparable(await index.complete(keystroke, options)), `complete ${label}`).toEqual(comparable(expected))
  expect(comparable(await index.search(page, options)), `search ${label}`).toEqual(
    comparable(answers.search(view, request)),
  )
  if (facets) {
    const found = await index.facet('colours', { ...matching, value, limit: facetLimit }, options)
    expect(found, `facet ${wordsOf(value)} ${label}`).toEqual(
      answers.facet(view, 'colours', { ...request, limit: facetLimit }),
    )
  }
  return expected
}
