import { z } from 'zod'

export const MAX_SEARCHED_FIELDS = 255
export const MAX_FACETS = 255
export const MAX_SYNONYM_GROUPS = 20_000

const field = z.string().min(1).max(1000)

/** zod's records drop a key named `__proto__`, which is a field name like any other. */
const weights = z
  .custom<Record<string, number>>()
  .superRefine((value, context) => {
    const fail = (message: string, ...path: string[]): void => context.addIssue({ code: 'custom', message, path })
    if (typeof value !== 'object' || value === null || Array.isArray(value)) {
      return fail('expected fields and their weights, like {"title": 3, "body": 1}')
    }
    const entries = Object.entries(value)
    if (entries.length > MAX_SEARCHED_FIELDS) fail(`at most ${MAX_SEARCHED_FIELDS} fields can be searched`)
    for (const [name, weight] of entries) {
      if (name === '') fail('a field needs a name')
      if (typeof weight !== 'number' || !(weight > 0 && weight <= 1e6))
        fail('expected a weight above 0, up to 1e6', name)
    }
  })
  .meta({ type: 'object', additionalProperties: { type: 'number', exclusiveMinimum: 0 } })

export const settingsSchema = z.strictObject({
  id: field.optional().describe('The field that identifies a document'),
  search: weights.optional().describe('Searched fields and their weights; "*" stands for all other text'),
  facets: z.array(field).max(MAX_FACETS).optional().describe('Fields whose values are counted and filtered on'),
  boost: field.optional().describe('A numeric field that lifts hits and completions'),
  synonyms: z
    .array(z.array(z.string().min(1).max(200)).min(2).max(100))
    .max(MAX_SYNONYM_GROUPS)
    .optional()
    .describe('Groups of words or phrases that stand for each other'),
  history: z
    .strictObject({ versions: z.int().min(0) })
    .optional()
    .describe('How many versions before the latest stay readable'),
})

export type Settings = z.infer<typeof settingsSchema>
