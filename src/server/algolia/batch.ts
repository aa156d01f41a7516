import { setImmediate as nextTurn } from 'node:timers/promises'
import { HalfwordError } from '../../errors.js'
import { type Call, indexOf, queryOptions } from '../route.js'
import { answer } from './answers.js'
import type { AlgoliaRequest } from './requests.js'
import type { Source } from './source.js'

/** Answers in order. One failure fails all, as the protocol has no place for the error of one request. */
export async function answerAll(requests: AlgoliaRequest[], call: Call): Promise<object[]> {
  const options = queryOptions(call)
  const { timeoutMs = Number.POSITIVE_INFINITY } = options
  const started = performance.now()
  const sources = new Map<string, Source>()
  const answers: object[] = []
  for (const request of requests) {
    if (answers.length > 0) {
      // Cheap queries never leave the event loop, so a batch of them would hold up everyone else.
      await nextTurn()
      if (options.signal?.aborted) throw new HalfwordError('cancelled', 'The request was cancelled.')
      if (performance.now() - started > timeoutMs)
        throw new HalfwordError('timeout', `The batch took longer than ${timeoutMs} ms. Send fewer requests in one.`)
    }
    const { name } = request.target
    let source = sources.get(name)
    if (!source) {
      const index = indexOf(call, name)
      source = { index, description: await index.describe(), options }
      sources.set(name, source)
    }
    answers.push(await answer(request, source))
  }
  return answers
}
