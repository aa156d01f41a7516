/** Where a query runs: on the event loop if it proves cheap and the loop keeps up, else on a worker. */
import { HalfwordError } from '../errors.js'
import { parseKeepingDigits, unparsed } from '../query/present/projection.js'
import { UNWATCHED, type Watchdog } from '../query/watchdog.js'
import { type Answers, answer, type Question } from './answer.js'
import type { Catalogue } from './catalogue.js'
import { type Deadline, now, watchDeadline } from './deadline.js'
import { explainFailure } from './environment.js'
import type { Location } from './open-index.js'
import type { QueryPool } from './query-pool.js'

export interface QueryOptions {
  /** Fails the query with the code `timeout` after this long. By default it has no deadline. */
  timeoutMs?: number
  /** Moves a query that proves costly to a worker thread, so that it holds up nothing else. */
  offload?: boolean
  /** Stops a query that has moved to a worker. */
  signal?: AbortSignal
  /** @internal The caller only stringifies the answer, so neither it nor its documents need be parsed. */
  asJson?: boolean
}

type Answer = Answers[keyof Answers]

/** How long a query may hold the event loop. */
const INLINE_MS = 25
const PLAIN_INLINE_MS_UNDER_LOAD = 5
const INLINE_MS_UNDER_LOAD = 1
const AT_REST_MS = 1000
const ATTEMPTS = 3
const OVERRUN = Symbol('overrun')

/** What people type into a search box, as against what a program can put together. */
function isPlain({ request }: Question): boolean {
  const { q, syntax, prefix, typos, filter = '', limit, join, asOf } = request
  return (
    q.length <= 48 &&
    filter.length <= 256 &&
    limit <= 100 &&
    syntax === 'plain' &&
    prefix !== 'all' &&
    typos !== 'always' &&
    !join &&
    asOf === undefined
  )
}

function answerHere(
  catalogue: Catalogue,
  name: string,
  question: Question,
  watchdog: Watchdog,
  asJson = false,
): Answer {
  catalogue.checkOpen()
  const { join } = question.request
  const index = catalogue.get(name)
  if (question.request.typos !== 'off') index.state.chores.expectTypos()
  try {
    return answer(question, index.state, join && catalogue.get(join.index).state, watchdog, asJson)
  } catch (error) {
    throw explainFailure(error, index.directory)
  }
}

/**
 * A worker reads the files while the writer goes on reusing their space. Checksums turn such a race
 * into an error, never a wrong answer, so it is tried again; the last time with reuse held off.
 */
async function answerOnWorker(
  catalogue: Catalogue,
  name: string,
  question: Question,
  deadline: Deadline,
  signal: AbortSignal | undefined,
): Promise<string> {
  const { join } = question.request
  const locate = (index: string): Location => catalogue.get(index).location as Location
  const attempt = (): Promise<string> =>
    catalogue.environment.queryPool.run(
      { question, deadline, index: locate(name), joined: join && locate(join.index) },
      isPlain(question),
      signal,
    )
  for (let attempts = 1; ; attempts++) {
    try {
      return await (attempts < ATTEMPTS ? attempt() : catalogue.whilePinned(attempt))
    } catch (error) {
      // Anything that is not our own error means that the worker died.
      if (attempts === ATTEMPTS || (error instanceof HalfwordError && error.code !== 'damaged')) throw error
    }
  }
}

/** A flood of attempts that overrun would fill the event loop, so they are cut shorter once the workers are busy. */
function inlineMs(pool: QueryPool, question: Question): number {
  if (pool.load === 0) return INLINE_MS
  if (!isPlain(question)) return INLINE_MS_UNDER_LOAD
  return pool.hasPlainWaiting ? PLAIN_INLINE_MS_UNDER_LOAD : INLINE_MS
}

/** A worker takes in each write by reading the log again, so only an index at rest is worth sharing out. */
function spill(catalogue: Catalogue, name: string, question: Question): Promise<string | undefined> | undefined {
  const { overflow } = catalogue
  if (!isPlain(question) || !overflow.isCrowded()) return undefined
  catalogue.checkOpen()
  const { changedAt, location } = catalogue.get(name)
  return performance.now() - changedAt > AT_REST_MS ? overflow.offer(question, location as Location) : undefined
}

const fromJson = (json: string, { asJson }: QueryOptions): Answer =>
  (asJson ? unparsed(json) : parseKeepingDigits(json)) as Answer

export async function ask(
  catalogue: Catalogue,
  name: string,
  question: Question,
  options?: QueryOptions,
): Promise<Answer> {
  const { minVersion } = question.request
  if (minVersion !== undefined) {
    catalogue.checkOpen()
    await catalogue.get(name).waitFor(minVersion)
  }
  if (!options) return answerHere(catalogue, name, question, UNWATCHED)
  const { timeoutMs = Number.POSITIVE_INFINITY } = options
  const deadline = { at: now() + timeoutMs, timeoutMs }
  const { queryPool, readOnly } = catalogue.environment
  if (!options.offload || queryPool.workers === 0 || readOnly)
    return answerHere(catalogue, name, question, watchDeadline(deadline), options.asJson)

  const spilled = spill(catalogue, name, question)
  const json = spilled && (await spilled)
  if (json) return fromJson(json, options)

  const sliceEnd = now() + Math.min(timeoutMs, inlineMs(queryPool, question))
  const check = (ms = 0): void => {
    if (now() + ms > sliceEnd) throw OVERRUN
  }
  try {
    // An attempt that overruns is not wasted: the blocks it decoded stay in the cache for the next keystroke.
    return answerHere(catalogue, name, question, { check }, options.asJson)
  } catch (error) {
    if (error !== OVERRUN) throw error
  }
  return fromJson(
    await catalogue.track(() => answerOnWorker(catalogue, name, question, deadline, options.signal)),
    options,
  )
}
