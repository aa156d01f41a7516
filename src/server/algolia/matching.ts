import type { FacetParams } from '../../schema/queries.js'
import type { Description } from '../../schema/results.js'
import { type Condition, toFilter } from './condition.js'
import { parseExpression } from './filter-expression.js'
import { parseFacetFilters, parseNumericFilters, parseTagFilters } from './filter-lists.js'
import type { SearchParameters } from './parameters.js'

const PREFIX = { prefixLast: 'last', prefixAll: 'all', prefixNone: 'none' } as const

/** What the four filter parameters demand together. */
export function conditionsOf(parameters: SearchParameters, { facets }: Description): Condition[] {
  return [
    ...parseExpression(parameters.filters),
    ...parseFacetFilters(parameters.facetFilters, facets),
    ...parseNumericFilters(parameters.numericFilters),
    ...parseTagFilters(parameters.tagFilters),
  ]
}

/** The parameters of Halfword that decide which documents match. */
export function matching(
  parameters: SearchParameters,
  description: Description,
  conditions = conditionsOf(parameters, description),
): Pick<FacetParams, 'q' | 'prefix' | 'typos' | 'filter'> {
  const { query, queryType, typoTolerance, advancedSyntax } = parameters
  return {
    // Quotes make a phrase, unless the request says that they do not.
    q: advancedSyntax === false ? query.replace(/["“”„]/g, ' ') : query,
    prefix: PREFIX[queryType],
    typos: typoTolerance === 'min' ? 'auto' : typoTolerance ? 'always' : 'off',
    filter: toFilter(conditions, description.id),
  }
}
