/** The search parameters that are supported. Each also takes the text form that it has in a `params` string. */
import { z } from 'zod'
import { MAX_FILTER_LENGTH, MAX_QUERY_LENGTH } from '../../schema/queries.js'

export const MAX_HITS = 1000
/** Tags are repeated for every match, so their length multiplies that of the answer. */
const MAX_TAG_LENGTH = 200
const MAX_ATTRIBUTES = 300

const BOOLEANS = new Map([
  ['true', true],
  ['1', true],
  ['false', false],
  ['0', false],
])

/** Text that does not fit is left as it is, for the schema to refuse. */
const fromText = <Schema extends z.ZodType>(convert: (text: string) => unknown, schema: Schema) =>
  z.preprocess((value) => (typeof value === 'string' ? (convert(value) ?? value) : value), schema)

function jsonList(text: string): unknown {
  try {
    return text.trimStart().startsWith('[') ? JSON.parse(text) : undefined
  } catch {
    return undefined
  }
}

export const commaList = (text: string): string[] =>
  text
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean)

const toBoolean = (text: string): boolean | undefined => BOOLEANS.get(text)
const integer = (most: number) =>
  fromText((text) => (/^-?\d+$/.test(text) ? Number(text) : undefined), z.int().min(0).max(most))
const names = z.array(z.string().min(1).max(1000)).max(MAX_ATTRIBUTES)
const attributes = fromText((text) => jsonList(text) ?? commaList(text), names)
const typed = z.string().max(MAX_QUERY_LENGTH)
const tag = z.string().max(MAX_TAG_LENGTH)
const filterList = fromText(
  jsonList,
  z.union(
    [z.string(), z.array(z.union([z.string(), z.array(z.string())]))],
    'expected a list of filters, or of lists of filters',
  ),
)

export const searchParametersSchema = z.strictObject({
  query: typed.default(''),
  queryType: z.enum(['prefixLast', 'prefixAll', 'prefixNone']).default('prefixLast'),
  typoTolerance: fromText(toBoolean, z.literal([true, false, 'min'])).default('min'),
  advancedSyntax: fromText(toBoolean, z.literal(false, 'only false is supported')).optional(),

  filters: z.string().max(MAX_FILTER_LENGTH).default(''),
  facetFilters: filterList.default([]),
  numericFilters: filterList.default([]),
  tagFilters: filterList.default([]),

  facets: fromText(jsonList, z.union([z.string().max(1000), names], 'expected a list of attributes')).default([]),
  maxValuesPerFacet: integer(1000).default(100),

  page: integer(1e9).default(0),
  hitsPerPage: integer(MAX_HITS).default(20),
  offset: integer(1e12).optional(),
  length: integer(MAX_HITS).optional(),

  attributesToRetrieve: attributes.default(['*']),
  attributesToHighlight: attributes.optional(),
  attributesToSnippet: attributes.default([]),
  highlightPreTag: tag.default('<em>'),
  highlightPostTag: tag.default('</em>'),
  snippetEllipsisText: tag.default('…'),
  restrictHighlightAndSnippetArrays: fromText(toBoolean, z.boolean()).default(false),
  responseFields: attributes.default(['*']),
})

export const facetParametersSchema = searchParametersSchema.extend({
  facetQuery: typed.default(''),
  maxFacetHits: integer(1000).default(10),
})

export type SearchParameters = z.output<typeof searchParametersSchema>
export type FacetParameters = z.output<typeof facetParametersSchema>
