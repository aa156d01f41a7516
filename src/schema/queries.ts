import { z } from 'zod'

export const MAX_QUERY_LENGTH = 1024
export const MAX_FILTER_LENGTH = 65_536

const count = z.int().min(0).max(1000)
const names = z.array(z.string().min(1).max(1000)).max(1000)
const text = z.string().max(MAX_QUERY_LENGTH)
const filter = z.string().max(MAX_FILTER_LENGTH)
const version = z.int().min(0)
const AS_OF = 'expected a version, or a span such as "3..7"'

export const asOfSchema = z.union([version, z.string().regex(/^\d{1,15}(\.\.\d{1,15})?$/, AS_OF)], AS_OF)

const joinSchema = z.strictObject({
  field: z.string().min(1).describe('The field of this index to compare'),
  index: z.string().min(1).describe('The other index'),
  on: z.string().min(1).describe('The field of the other index to compare'),
  q: text.optional(),
  filter: filter.optional(),
})

const matching = {
  q: text.default('').describe('The text typed so far'),
  prefix: z.enum(['last', 'all', 'none']).default('last').describe('Which words are prefixes'),
  typos: z.enum(['off', 'auto', 'always']).default('auto').describe('auto: only when nothing matches exactly'),
  syntax: z.enum(['plain', 'advanced']).default('plain').describe('advanced adds a|b, -a, a*, field:a, NEAR/5, ( )'),
  filter: filter.optional().describe('For example: country = "DE" AND population >= 1e5'),
  join: joinSchema.optional().describe('Keep hits whose field equals that of a hit in another index'),
  asOf: asOfSchema.optional().describe('Answer as of a version, or over a span A..B'),
  minVersion: version.optional().describe('Wait, briefly, until this version is visible'),
}

export const completeSchema = z.strictObject({
  ...matching,
  limit: count.default(10).describe('Hits returned'),
  completions: count.default(10).describe('Completions returned'),
  completionOrder: z.enum(['count', 'score']).optional().describe('count, or score if the index has a boost'),
  fields: names.optional().describe('Document fields returned; all by default'),
  highlight: z.boolean().default(false).describe('Add highlights and a snippet to each hit'),
})

export const searchSchema = completeSchema.extend({
  offset: z.int().min(0).default(0).describe('Hits skipped'),
  sort: z.union([z.string().max(1000), names], 'expected fields such as "price:desc,name"').optional(),
  facets: names.optional().describe('Fields to count or to give the range of; "*" for all facets'),
  facetLimit: z.int().min(0).max(1_000_000).default(10).describe('Values returned for each facet'),
})

export const facetSchema = z.strictObject({
  ...matching,
  value: text.default('').describe('The text typed so far into the facet'),
  limit: z.int().min(0).max(1_000_000).default(10).describe('Values returned'),
})

export const changesSchema = z.strictObject({
  since: version.describe('The last version already seen'),
  skip: z.int().min(0).default(0).describe('Changes after that version already seen'),
  limit: z.int().min(1).max(100_000).default(1000).describe('Changes returned'),
})

export type CompleteParams = z.input<typeof completeSchema>
export type SearchParams = z.input<typeof searchSchema>
export type FacetParams = z.input<typeof facetSchema>
export type ChangesParams = z.input<typeof changesSchema>

export type CompleteRequest = z.output<typeof completeSchema>
export type SearchRequest = z.output<typeof searchSchema>
export type FacetRequest = z.output<typeof facetSchema>
export type MatchRequest = Pick<CompleteRequest, keyof typeof matching>
