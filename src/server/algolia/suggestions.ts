/** Completions, as the records of a query suggestions index. */
import { HalfwordError } from '../../errors.js'
import { layoutOf } from '../../schema/layout.js'
import { fold, queryWords } from '../../text/index.js'
import { type Condition, OBJECT_ID } from './condition.js'
import { HitWriter } from './hit-writer.js'
import { conditionsOf, matching } from './matching.js'
import { MAX_HITS } from './parameters.js'
import type { HitsRequest } from './requests.js'
import type { Faceting, Listing, Source } from './source.js'
import { typedSpans } from './typed-spans.js'

const LAYOUT = layoutOf({ search: { query: 1 } })

/** `objectID:-TEXT` hides a suggestion, such as one that is shown as a recent search already. */
function hiddenBy(condition: Condition): string | undefined {
  const negated = condition.kind === 'not' ? condition.condition : undefined
  return negated?.kind === 'value' && negated.field === OBJECT_ID ? fold(negated.value.trim()) : undefined
}

export async function listSuggestions(
  { parameters, window: { offset, limit } }: HitsRequest,
  { index, description, options }: Source,
  faceting: Faceting,
): Promise<Listing> {
  const conditions = conditionsOf(parameters, description)
  const hidden = new Set(conditions.flatMap((condition) => hiddenBy(condition) ?? []))
  const onDocuments = conditions.filter((condition) => hiddenBy(condition) === undefined)
  const completions = offset + limit + hidden.size
  if (completions > MAX_HITS)
    throw new HalfwordError('invalid_parameter', `Only the first ${MAX_HITS} suggestions can be listed.`)
  const result = await index.search(
    { ...matching(parameters, description, onDocuments), ...faceting, limit: 0, completions },
    options,
  )
  const shown = result.completions.filter(({ text }) => !hidden.has(fold(text.trim())))
  const removed = result.completions.length - shown.length
  const writer = new HitWriter(parameters, LAYOUT, parameters.query)
  const hits = shown.slice(offset, offset + limit).map(({ text, count }) =>
    writer.write({
      id: text,
      document: { query: text, popularity: count, nb_words: queryWords(text).length },
      highlights: { query: typedSpans(text, parameters.query) },
    }),
  )
  // A hidden text that was not met may be among the completions that were not fetched.
  const isCountExact = removed === hidden.size || result.completions.length === result.totalCompletions
  return { hits, nbHits: result.totalCompletions - removed, isCountExact, result }
}
