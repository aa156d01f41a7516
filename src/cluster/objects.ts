import { createReadStream } from 'node:fs'
import { Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import type { ObjectStore } from '@nats-io/obj'
import { persistently, within } from './connection.js'

const STALL_MS = 10_000

/** It was trimmed away behind a snapshot. */
export class MissingObject extends Error {}

/** Opens the file only when it is read. */
export async function* fileChunks(path: string): AsyncGenerator<Uint8Array> {
  yield* createReadStream(path)
}

/** What is too large for a message: documents, and the files of snapshots. */
export class Objects {
  constructor(private readonly store: ObjectStore) {}

  /** Returns its size. */
  async put(name: string, chunks: Iterable<string> | AsyncIterable<Uint8Array>): Promise<number> {
    const source = Readable.from(chunks, { objectMode: false })
    try {
      return (await this.store.put({ name }, Readable.toWeb(source, { strategy: { highWaterMark: 1 } }) as never)).size
    } finally {
      source.destroy()
    }
  }

  /** Fails at the end unless the bytes have the object's digest. */
  async *chunks(name: string): AsyncGenerator<Uint8Array> {
    // For a while after losing a server, NATS may still ask that one to do the sending.
    const found = await persistently(STALL_MS, () => this.store.get(name))
    if (!found) throw new MissingObject(`NATS has no object ${name}.`)
    // The reader meets the same error.
    found.error.catch(() => {})
    const reader = found.data.getReader()
    try {
      for (;;) {
        const next = await within(STALL_MS, reader.read())
        if (!next) throw new Error(`NATS stopped sending the object ${name}.`)
        if (next.done) return
        yield next.value
      }
    } finally {
      await reader.cancel().catch(() => {})
    }
  }

  async text(name: string): Promise<string> {
    return (await buffer(this.chunks(name))).toString()
  }

  async remove(names: string[]): Promise<void> {
    for (const name of names) await this.store.delete(name)
  }
}
