/** A thread for costly queries, and for the overflow of cheap ones. It follows each index through its files, with a cache of its own. */
import type { MessagePort } from 'node:worker_threads'
import { type Outcome, outcomeOf } from '../build/outcome.js'
import { HalfwordError } from '../errors.js'
import { stringifyExactly } from '../query/present/answer-json.js'
import { Cache } from '../store/cache.js'
import { nodeDisk } from '../store/disk.js'
import { readLogs } from '../store/log.js'
import { answer, type Question } from './answer.js'
import { type Deadline, watchDeadline } from './deadline.js'
import type { Location } from './open-index.js'
import { openSnapshot } from './snapshot.js'
import type { IndexState } from './state.js'

/** An open index holds its files, which keeps those since deleted on the disk. */
const UNUSED_MS = 30_000
/** The event loop has to parse and send the answer. This holds the largest document. */
const MAX_ANSWER_MB = 64

export interface QueryTask {
  question: Question
  index: Location
  joined?: Location
  deadline: Deadline
  stop?: Int32Array
  cacheBytes: number
}

export interface LineTask {
  port: MessagePort
  /** Its one cell counts the answers. */
  done: Int32Array
  cacheBytes: number
}

export interface Spilled {
  question: Question
  index: Location
  /** After this time nobody waits for the answer. */
  until: number
}

const followed = new Map<string, { stamp: number; state: IndexState; timer: NodeJS.Timeout }>()
let cache: Cache | undefined

function forget(directory: string): void {
  const known = followed.get(directory)
  clearTimeout(known?.timer)
  known?.state.close()
  followed.delete(directory)
}

function follow({ directory, stamp, version }: Location, cache: Cache): IndexState {
  const known = followed.get(directory)
  if (known?.stamp === stamp) {
    const { state, timer } = known
    const { manifest } = state.store
    timer.refresh()
    if (state.version < version)
      state.replay(readLogs(nodeDisk, directory, manifest.log, manifest.version).records, version)
    return state
  }
  forget(directory)
  const { state } = openSnapshot({ disk: nodeDisk, cache }, directory, version)
  followed.set(directory, { stamp, state, timer: setTimeout(forget, UNUSED_MS, directory).unref() })
  return state
}

function boundedJson(result: object): string {
  try {
    const json = stringifyExactly(result)
    if (json.length <= MAX_ANSWER_MB * 1024 * 1024) return json
  } catch (error) {
    const isLongerThanAnyString =
      error instanceof RangeError || (error as NodeJS.ErrnoException).code === 'ERR_STRING_TOO_LONG'
    if (!isLongerThanAnyString) throw error
  }
  const way = 'Lower "limit", or name fewer "fields".'
  throw new HalfwordError('too_large', `The answer is larger than the limit of ${MAX_ANSWER_MB} MB. ${way}`)
}

/** Answers with JSON, which keeps the digits of long numbers and is quicker to send than objects. */
function answerAsJson({ question, index, joined, deadline, stop, cacheBytes }: QueryTask): string {
  const watchdog = watchDeadline(deadline, stop)
  watchdog.check()
  cache ??= new Cache(cacheBytes)
  return boundedJson(answer(question, follow(index, cache), joined && follow(joined, cache), watchdog, true))
}

function serveLine({ port, done, cacheBytes }: LineTask): void {
  port.on('message', ({ question, index, until }: Spilled) => {
    let json: string | undefined
    try {
      json = answerAsJson({ question, index, cacheBytes, deadline: { at: until, timeoutMs: 0 } })
    } catch {
      // The event loop answers instead, and meets any fault of the query itself.
    }
    Atomics.add(done, 0, 1)
    port.postMessage(json)
  })
}

export default function work(task: QueryTask | LineTask): Promise<Outcome> {
  return outcomeOf(() => ('port' in task ? serveLine(task) : answerAsJson(task)))
}
