/** Algolia's parameters that ask for nothing which Halfword would leave undone. */

/** They serve analytics, or tune a feature that cannot be turned on here. */
const WITH_ANY_VALUE = new Set([
  'analytics',
  'analyticsTags',
  'clickAnalytics',
  'userToken',
  'percentileComputation',
  'enableABTest',
  'enableRules',
  'ruleContexts',
  'enableReRanking',
  'personalizationImpact',
  'facetingAfterDistinct',
  'sumOrFiltersScores',
])

const OFF = ['false', '0']
const EMPTY = ['', '[]']

/** The values, in their text form, that describe what Halfword does anyway. */
const WITH_THESE_VALUES = new Map(
  Object.entries({
    aroundLatLng: EMPTY,
    aroundLatLngViaIP: OFF,
    distinct: OFF,
    enablePersonalization: OFF,
    getRankingInfo: OFF,
    ignorePlurals: [...OFF, '[]'],
    insideBoundingBox: EMPTY,
    insidePolygon: EMPTY,
    mode: ['keywordSearch'],
    naturalLanguages: EMPTY,
    optionalFilters: EMPTY,
    optionalWords: EMPTY,
    relevancyStrictness: ['0'],
    removeStopWords: [...OFF, '[]'],
    removeWordsIfNoResults: ['none'],
    replaceSynonymsInHighlight: OFF,
    restrictSearchableAttributes: EMPTY,
    similarQuery: [''],
    sortFacetValuesBy: ['count'],
    synonyms: ['true', '1'],
  }),
)

export function isInert(name: string, value: unknown): boolean {
  if (WITH_ANY_VALUE.has(name)) return true
  const values = WITH_THESE_VALUES.get(name) ?? []
  if (Array.isArray(value)) return value.length === 0 && values.includes('[]')
  return typeof value !== 'object' && values.includes(String(value))
}
