/**
 * Applies entries to the local indexes exactly once, without a sync of its own for each.
 *
 * Nearly every operation raises the version of one index by one. So after a crash, counting on from the
 * saved position tells which of them an index has. After any other, such as a refused one, the position
 * is saved before the next is applied; and applying that one twice is harmless.
 */
import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { Database } from '../engine/database.js'
import type { NamedStream } from '../engine/named-writes.js'
import type { Index } from '../engine/search-index.js'
import { type ErrorCode, HalfwordError } from '../errors.js'
import { isHeldBy } from '../store/dealing.js'
import type { Logged, Operation } from './entries.js'
import { fileChunks, type Objects } from './objects.js'
import { type Position, writePosition } from './position.js'

/** Bounds what a restart reads again. */
const UNSAVED_ENTRIES = 1000
const JSON_LINES = { format: 'jsonl', encoding: 'utf-8' } as const
/** Every replica gives these for the same operation. Any other failure is this node's own, and is tried again. */
const REFUSALS: ErrorCode[] = [
  'invalid_input',
  'invalid_settings',
  'too_large',
  'index_not_found',
  'index_exists',
  'document_not_found',
]

const isRefusal = (error: unknown): error is HalfwordError =>
  error instanceof HalfwordError && REFUSALS.includes(error.code)

export type Outcome = { result: unknown } | { refusal: HalfwordError }

const versionOf = (db: Database, name: string): number | undefined =>
  db.has(name) ? db.index(name).version : undefined

export class Applier {
  private savedSequence: number
  private mustSave = false

  constructor(
    private readonly db: Database,
    public position: Position,
  ) {
    this.savedSequence = position.sequence
  }

  /** Has no outcome if the entry holds no operation, or the index had it already. */
  async apply(entry: Logged, objects: Objects): Promise<Outcome | undefined> {
    const { position } = this
    const operation: Operation | undefined = entry.stored
      ? JSON.parse(await objects.text(entry.stored))
      : entry.operation
    // A dropped index could not tell which of the earlier operations it had.
    if (this.mustSave || operation?.kind === 'drop' || position.sequence >= this.savedSequence + UNSAVED_ENTRIES)
      await this.save()
    const outcome = operation && (await this.applyOnce(operation, objects))
    position.sequence = entry.sequence
    position.entry = entry.id
    return outcome
  }

  async save(position = this.position): Promise<void> {
    await writePosition(this.db.directory, { ...position, shard: this.db.shard })
    this.position = position
    this.savedSequence = position.sequence
    this.mustSave = false
  }

  private async applyOnce(operation: Operation, objects: Objects): Promise<Outcome | undefined> {
    const { versions } = this.position
    const { index } = operation
    const next = (versions.get(index) ?? 0) + 1
    if ((versionOf(this.db, index) ?? 0) >= next) return void versions.set(index, next)
    let outcome: Outcome
    try {
      outcome = { result: await this.run(operation, objects) }
    } catch (error) {
      if (!isRefusal(error)) throw error
      outcome = { refusal: error }
    }
    const version = versionOf(this.db, index)
    if (version === undefined) versions.delete(index)
    else versions.set(index, version)
    this.mustSave = version !== next
    return outcome
  }

  private run(operation: Operation, objects: Objects): Promise<unknown> {
    const { db } = this
    const { index } = operation
    switch (operation.kind) {
      case 'create':
        return db.createIndex(index, operation.settings)
      case 'configure':
        return db.index(index).configureShard(operation.settings, operation.emptyAt)
      case 'drop':
        return db.dropIndex(index)
      case 'add':
        return db.index(index).addJson(operation.jsons)
      case 'patch':
        return this.patch(db.index(index), operation.document, operation.json)
      case 'delete':
        return db.index(index).deleteUnchanged(operation.ids, operation.unchangedSince)
      case 'addLines':
        return this.withLines(objects, operation.lines, ({ name, stream }) =>
          db.index(index).addStream(name, stream, JSON_LINES),
        )
      case 'load':
        return this.withLines(objects, operation.lines, (input) =>
          db.load(index, input, {
            ...JSON_LINES,
            settings: operation.settings,
            replace: operation.replace,
            emptyAt: operation.emptyAt,
          }),
        )
    }
  }

  /** Only one shard can tell whether a patch is refused. So that all keep one version, it takes one in any case. */
  private async patch(index: Index, id: string, json: string): Promise<unknown> {
    const { shard } = this.db
    if (shard && !isHeldBy(shard, id)) return index.delete([])
    try {
      return await index.patchJson(id, json)
    } catch (error) {
      if (shard && isRefusal(error)) await index.delete([])
      throw error
    }
  }

  /** Downloads them first, so that a failure of NATS can never pass for bad input. */
  private withLines<T>(objects: Objects, name: string, use: (input: NamedStream) => Promise<T>): Promise<T> {
    return this.db.withSpool(async (directory) => {
      const path = join(directory, 'lines')
      await writeFile(path, objects.chunks(name))
      return use({ name: 'documents', stream: fileChunks(path) })
    })
  }
}
