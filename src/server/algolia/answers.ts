import { z } from 'zod'
import type { Description, SearchResult } from '../../schema/results.js'
import { listDocuments } from './documents.js'
import { markUp } from './markup.js'
import { matching } from './matching.js'
import { commaList, type SearchParameters } from './parameters.js'
import type { AlgoliaRequest, FacetValuesRequest, HitsRequest } from './requests.js'
import type { Source } from './source.js'
import { listSuggestions } from './suggestions.js'
import { typedSpans } from './typed-spans.js'

export const hitsAnswerSchema = z
  .looseObject({
    hits: z.array(z.looseObject({ objectID: z.string() })),
    nbHits: z.int(),
    page: z.int(),
    nbPages: z.int(),
    hitsPerPage: z.int(),
    facets: z.record(z.string(), z.record(z.string(), z.int())),
    facets_stats: z.record(z.string(), z.object({ min: z.number(), max: z.number() })),
    processingTimeMS: z.int(),
  })
  .partial()

export const facetAnswerSchema = z.object({
  facetHits: z.array(z.object({ value: z.string(), highlighted: z.string(), count: z.int() })),
  exhaustiveFacetsCount: z.boolean(),
  processingTimeMS: z.int(),
})

const millisecondsSince = (started: number): number => Math.round(performance.now() - started)

/** A bare string is the name of a facet, or else a list with commas. */
function facetNames({ facets }: SearchParameters, description: Description): string[] {
  if (typeof facets !== 'string') return facets
  return description.facets.includes(facets) ? [facets] : commaList(facets)
}

function facetsOf({ facets, ranges }: SearchResult, names: string[]): object {
  if (names.length === 0) return {}
  // Clients read a field's range only if it is also listed among the facets, be it without values.
  const listed = names.filter((name) => name !== '*').map((name) => [name, {}])
  const counted = Object.entries(facets).map(([name, values]) => [
    name,
    Object.fromEntries(values.map(({ value, count }) => [value, count])),
  ])
  return { facets: Object.fromEntries([...listed, ...counted]), facets_stats: ranges }
}

function pagingOf({ parameters: { page, hitsPerPage, offset, length }, window }: HitsRequest, nbHits: number): object {
  if (offset !== undefined || length !== undefined) return { offset: window.offset, length: window.limit }
  return { page, hitsPerPage, nbPages: hitsPerPage === 0 ? 0 : Math.ceil(nbHits / hitsPerPage) }
}

function encode(given: HitsRequest['given']): string {
  const toText = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value))
  return new URLSearchParams(
    Object.entries(given).map(([name, value]): [string, string] => [name, toText(value)]),
  ).toString()
}

async function answerHits(request: HitsRequest, source: Source): Promise<object> {
  const started = performance.now()
  const { target, parameters, given } = request
  const facets = facetNames(parameters, source.description)
  const list = target.suggests ? listSuggestions : listDocuments
  const faceting = { facets, facetLimit: parameters.maxValuesPerFacet }
  const { hits, nbHits, isCountExact, result } = await list(request, source, faceting)
  const answer = {
    hits,
    nbHits,
    ...pagingOf(request, nbHits),
    ...facetsOf(result, facets),
    exhaustive: { nbHits: isCountExact, facetsCount: true, typo: true },
    exhaustiveNbHits: isCountExact,
    exhaustiveFacetsCount: true,
    exhaustiveTypo: true,
    // What the dynamicWidgets widget shows.
    renderingContent: { facetOrdering: { facets: { order: source.description.facets } } },
    index: target.indexName,
    query: parameters.query,
    params: encode(given),
    processingTimeMS: millisecondsSince(started),
  }
  const { responseFields } = parameters
  if (responseFields.includes('*')) return answer
  return Object.fromEntries(Object.entries(answer).filter(([name]) => responseFields.includes(name)))
}

async function answerFacetValues(
  { facet, parameters }: FacetValuesRequest,
  { index, description, options }: Source,
): Promise<z.infer<typeof facetAnswerSchema>> {
  const started = performance.now()
  const { facetQuery, maxFacetHits } = parameters
  const asked = { ...matching(parameters, description), value: facetQuery, limit: maxFacetHits }
  const { values } = await index.facet(facet, asked, options)
  return {
    facetHits: values.map(({ value, count }) => ({
      value,
      highlighted: markUp(value, typedSpans(value, facetQuery), parameters),
      count,
    })),
    exhaustiveFacetsCount: true,
    processingTimeMS: millisecondsSince(started),
  }
}

export const answer = (request: AlgoliaRequest, source: Source): Promise<object> =>
  request.type === 'facet' ? answerFacetValues(request, source) : answerHits(request, source)
