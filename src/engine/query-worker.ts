/** A thread for costly queries. It follows each index through its files, with a cache of its own. */
import { type Outcome, outcomeOf } from '../build/outcome.js'
import { stringifyExactly } from '../query/present/projection.js'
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

export interface QueryTask {
  question: Question
  index: Location
  joined?: Location
  deadline: Deadline
  cacheBytes: number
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

/** Answers with JSON, which keeps the digits of long numbers and is quicker to send than objects. */
export default function work({ question, index, joined, deadline, cacheBytes }: QueryTask): Promise<Outcome> {
  return outcomeOf(() => {
    const watchdog = watchDeadline(deadline)
    watchdog.check()
    cache ??= new Cache(cacheBytes)
    return stringifyExactly(answer(question, follow(index, cache), joined && follow(joined, cache), watchdog))
  })
}
