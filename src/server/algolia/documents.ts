import { layoutOf } from '../../schema/layout.js'
import { HitWriter } from './hit-writer.js'
import { matching } from './matching.js'
import type { HitsRequest } from './requests.js'
import type { Faceting, Listing, Source } from './source.js'

export async function listDocuments(
  { target, parameters, window }: HitsRequest,
  { index, description, options }: Source,
  faceting: Faceting,
): Promise<Listing> {
  const { query, attributesToHighlight, attributesToSnippet } = parameters
  const highlight = query !== '' && (attributesToHighlight?.length !== 0 || attributesToSnippet.length > 0)
  // Whole documents: an attribute may be highlighted without being retrieved.
  const result = await index.search(
    { ...matching(parameters, description), ...window, ...faceting, sort: target.sort, completions: 0, highlight },
    options,
  )
  const writer = new HitWriter(parameters, layoutOf(description), result.corrected ?? query)
  return { hits: result.hits.map((hit) => writer.write(hit)), nbHits: result.total, isCountExact: true, result }
}
