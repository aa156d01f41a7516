/** A worker's part of a bulk load: it reads, parses and indexes one stretch of the input. */
import { once } from 'node:events'
import type { MessagePort } from 'node:worker_threads'
import { HalfwordError } from '../errors.js'
import { documentId } from '../input/document-id.js'
import type { Source } from '../input/index.js'
import { type BuiltSegment, type FlushedGroup, Indexer, type IndexerOptions } from './indexer.js'
import { JoinedSources, type OnRecord } from './joined-sources.js'

const STEP_BYTES = 256 * 1024
/** Deliveries on their way to disk before the worker waits. */
const IN_FLIGHT = 3
export const LISTED_PROBLEMS = 100

export interface ShareTask extends IndexerOptions {
  sources: Source[]
  from: number
  to: number
  skipInvalid: boolean
  /** Carries Deliveries out. Each is answered with whether to go on. */
  port: MessagePort
}

export interface Delivery {
  /** Bytes of the share read so far. */
  read: number
  segments: BuiltSegment[]
  group?: FlushedGroup
}

export interface Problem {
  problem: string
  offset: number
}

export interface ShareResult {
  docs: number
  invalid: number
  /** The first of the invalid records. */
  problems: Problem[]
}

/** Sends deliveries without running far ahead of the disk. */
class Courier {
  stopped = false
  private unanswered = 0
  private readonly port: MessagePort

  constructor(port: MessagePort) {
    this.port = port
    port.on('message', (goOn: boolean) => {
      this.unanswered--
      this.stopped ||= !goOn
    })
  }

  async send(delivery: Delivery): Promise<void> {
    this.port.postMessage(
      delivery,
      delivery.segments.map(({ pages }) => pages.bytes.buffer as ArrayBuffer),
    )
    this.unanswered++
    await this.waitUntil(IN_FLIGHT)
  }

  async waitUntil(unanswered: number): Promise<void> {
    while (this.unanswered > unanswered) await once(this.port, 'message')
  }
}

export async function indexShare(task: ShareTask): Promise<ShareResult> {
  const input = new JoinedSources(task.sources)
  const indexer = new Indexer(task)
  const courier = new Courier(task.port)
  const result: ShareResult = { docs: 0, invalid: 0, problems: [] }
  const onInvalid = (problem: string, offset: number): void => {
    if (++result.invalid <= LISTED_PROBLEMS) result.problems.push({ problem, offset })
  }
  const onRecord: OnRecord = (document, json, offset) => {
    let id: string | undefined
    try {
      id = documentId(document, json, task.layout.id)
    } catch (error) {
      if (!(error instanceof HalfwordError)) throw error
      return onInvalid(error.message, offset)
    }
    indexer.add(document, json, id)
  }
  const step = Math.ceil(Math.min(STEP_BYTES, task.memoryBytes / 32))
  try {
    for (let from = task.from; from < task.to && !courier.stopped; from += step) {
      const to = Math.min(task.to, from + step)
      input.read(from, to, onRecord, onInvalid)
      if (result.invalid > 0 && !task.skipInvalid) break
      const read = to - task.from
      indexer.inputBytes = read
      const segments = indexer.takeSegments(to === task.to)
      if (segments.length > 0) await courier.send({ read, segments })
      for (const group of indexer.flush(to === task.to)) await courier.send({ read, segments: [], group })
    }
    await courier.waitUntil(0)
    return { ...result, docs: indexer.docs }
  } finally {
    indexer.destroy()
    input.close()
    task.port.close()
  }
}
