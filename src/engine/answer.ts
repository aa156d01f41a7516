import { Query } from '../query/query.js'
import { answerPart } from '../query/shards/answer-part.js'
import type { PartAnswer, PartRequest } from '../query/shards/parts.js'
import type { Watchdog } from '../query/watchdog.js'
import type { CompleteRequest, FacetRequest, SearchRequest } from '../schema/queries.js'
import type { CompleteResult, FacetResult, SearchResult } from '../schema/results.js'
import type { IndexState } from './state.js'

/** A validated query. Plain data, so that it can be sent to another thread. */
export type Question =
  | { kind: 'complete'; request: CompleteRequest }
  | { kind: 'search'; request: SearchRequest }
  | { kind: 'facet'; request: FacetRequest; field: string }
  | ({ kind: 'part' } & PartRequest)

export interface Answers {
  complete: CompleteResult
  search: SearchResult
  facet: FacetResult
  /** Document numbers hold within one generation. */
  part: PartAnswer & { generation: number; tookMs: number }
}

/** Answers from start to end without yielding, so it sees one version. `joined` is the other index of a join. */
export function answer(
  question: Question,
  state: IndexState,
  joined: IndexState | undefined,
  watchdog: Watchdog,
  asJson: boolean,
): Answers[keyof Answers] {
  const { join, asOf } = question.request
  const span = state.spanOf(asOf)
  if (question.kind === 'part') {
    const started = performance.now()
    const part = answerPart(
      state.searcher,
      question,
      span ?? { from: question.version, to: question.version },
      watchdog,
    )
    return Object.assign(part, { generation: state.store.manifest.generation, tookMs: performance.now() - started })
  }
  // Versions of two indexes are unrelated, so only a join of an index with itself goes back in time.
  const joinContext = { watchdog, span: joined === state ? span : undefined }
  const joinValues =
    join &&
    joined &&
    Query.run(joined.searcher, { filter: join.filter }, joinContext, (other) => other.valuesFor(join.q ?? '', join.on))
  return Query.run(state.searcher, question.request, { span, watchdog, joinValues, asJson }, (query) => {
    if (question.kind === 'facet') return query.facet(question.field, question.request)
    return question.kind === 'search' ? query.search(question.request) : query.complete(question.request)
  })
}
