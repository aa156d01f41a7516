import type { CompleteParams, FacetParams, SearchParams } from '../schema/queries.js'
import type { CompleteResult, Document, FacetResult, SearchResult } from '../schema/results.js'
import { Latest } from './latest.js'
import type { RemoteIndex } from './remote-index.js'

/** The queries of one search box. Each call aborts the one before, which then resolves to undefined. */
export interface Typeahead<T = Document> {
  complete(params?: CompleteParams): Promise<CompleteResult<T> | undefined>
  search(params?: SearchParams): Promise<SearchResult<T> | undefined>
  facet(field: string, params?: FacetParams): Promise<FacetResult | undefined>
  /** Aborts the query under way, as when the box is closed. */
  cancel(): void
}

export function typeaheadOf<T extends object>(index: RemoteIndex<T>): Typeahead<T> {
  const latest = new Latest()
  return {
    complete: (params) => latest.run((signal) => index.complete(params, { signal })),
    search: (params) => latest.run((signal) => index.search(params, { signal })),
    facet: (field, params) => latest.run((signal) => index.facet(field, params, { signal })),
    cancel: () => latest.cancel(),
  }
}
