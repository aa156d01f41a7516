/** How a worker of a bulk load hands what it has built to the thread that writes the files. */
import { once } from 'node:events'
import type { MessagePort } from 'node:worker_threads'
import { crc32 } from 'node:zlib'
import { sum } from '../codec/arrays.js'
import type { Parcel } from '../codec/bytes.js'
import type { BuiltSegment, FlushedGroup } from './indexer.js'

/** Deliveries on their way to disk before the worker waits. */
const IN_FLIGHT = 3

export interface Problem {
  problem: string
  offset: number
}

export interface ShareResult {
  /** The valid records, and those of them that were kept. */
  records: number
  docs: number
  invalid: number
  /** The first of the invalid records. */
  problems: Problem[]
}

/** A segment, a group, or the news that the whole share is read. The bytes of its pages or runs last only until it is answered. */
export interface Delivery {
  /** Bytes of the share read so far. */
  read: number
  segment?: BuiltSegment
  group?: FlushedGroup
  result?: ShareResult
}

export function parcelsOf({ segment, group }: Delivery): Parcel[] {
  if (!segment) return group?.runs ?? []
  return segment.table ? [segment.pages, segment.table] : [segment.pages]
}

/** Sends deliveries without running far ahead of the disk. Each is answered, in order, with whether to go on. */
export class Courier {
  stopped = false
  private readonly port: MessagePort
  /** Shared and reused: buffers that the receiver had to collect would keep its garbage collector running. */
  private readonly underWay: SharedArrayBuffer[] = []
  private readonly spare: SharedArrayBuffer[] = []

  constructor(port: MessagePort) {
    this.port = port
    port.on('message', (goOn: boolean) => {
      this.spare.push(this.underWay.shift() as SharedArrayBuffer)
      this.stopped ||= !goOn
    })
  }

  async send(delivery: Delivery): Promise<void> {
    const parcels = parcelsOf(delivery)
    const buffer = this.bufferFor(sum(parcels, ({ bytes }) => bytes.length))
    let filled = 0
    for (const parcel of parcels) {
      const shared = new Uint8Array(buffer, filled, parcel.bytes.length)
      shared.set(parcel.bytes)
      parcel.checksum = crc32(parcel.bytes)
      parcel.bytes = shared
      filled += shared.length
    }
    this.underWay.push(buffer)
    this.port.postMessage(delivery)
    await this.waitUntil(IN_FLIGHT)
  }

  async waitUntil(unanswered: number): Promise<void> {
    while (this.underWay.length > unanswered) await once(this.port, 'message')
  }

  /** Shared memory is given back late, so a buffer that has to be replaced gets room to spare. */
  private bufferFor(bytes: number): SharedArrayBuffer {
    const spare = this.spare.pop()
    return spare && spare.byteLength >= bytes ? spare : new SharedArrayBuffer(2 * bytes)
  }
}
