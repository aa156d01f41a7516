import { join } from 'node:path'
import type { LogRecord } from '../codec/log-record.js'
import { Draft } from '../store/draft.js'
import { Log, type LogPosition, logName } from '../store/log.js'
import { type Manifest, writeManifest } from '../store/manifest.js'
import { endOfUse, usedByDocuments, usedByPostings } from '../store/space.js'
import { documentsName, postingsName, type Store } from '../store/store.js'
import type { Environment } from './environment.js'

let stamps = 0

/** The writing side of an index's directory: its log, and the commits of its manifest. */
export class IndexFiles {
  readonly directory: string
  /** Changes whenever the manifest may have. No two states of any index share one. */
  stamp = ++stamps
  /** From this version on, the index can be read as it stood, whatever its history setting. Shards agree on a version by it. */
  intactSince: number
  private readonly environment: Environment
  private committed: Manifest
  private position: LogPosition
  private log: Log | undefined
  /** A commit failed, and the disk may hold either manifest until ours is written again. */
  private doubtful = false
  /** A process that was killed may have renamed a file without syncing the directory. */
  private namesSynced = false
  private restoring: Promise<void> | undefined

  constructor(environment: Environment, directory: string, committed: Manifest, position: LogPosition) {
    this.environment = environment
    this.directory = directory
    this.committed = committed
    this.intactSince = committed.version
    this.position = position
  }

  async append(records: LogRecord[]): Promise<void> {
    await this.settle()
    await this.openLog().append(records)
  }

  /** Starts the next log and returns its number. No append may be under way. */
  async rotateLog(): Promise<number> {
    const { disk } = this.environment
    await this.openLog().settle()
    const next = await Log.create(disk, this.directory, this.position.number + 1)
    const log = new Log(disk, this.directory, next, false)
    this.log?.close()
    this.log = log
    this.position = next
    return next.number
  }

  /** Due before a commit that purges what earlier versions need, or changes the settings. */
  giveUpBefore(version: number): void {
    this.intactSince = Math.max(this.intactSince, version)
  }

  async beginDraft(store: Store): Promise<Draft> {
    await this.settle()
    return new Draft(store, !this.hasReaders())
  }

  /** Due before anything is written that the committed manifest does not protect. */
  async settle(): Promise<void> {
    if (!this.namesSynced) await this.environment.disk.syncDirectory(this.directory)
    this.namesSynced = true
    if (this.doubtful) await this.restoreManifest()
  }

  /** Once this resolves, the draft's manifest is the index, and the caller must switch to it. */
  async commit(draft: Draft): Promise<Manifest> {
    await draft.sync()
    try {
      await writeManifest(this.environment.disk, this.directory, draft.manifest)
    } catch (error) {
      this.doubtful = true
      await this.restoreManifest().catch(() => {})
      throw error
    } finally {
      this.stamp = ++stamps
    }
    this.committed = draft.manifest
    return draft.manifest
  }

  /** Gives back what the committed manifest does not need. Failing to is harmless. No draft may be in use. */
  async tidy(store: Store): Promise<void> {
    await this.removeUnneeded()
    if (this.doubtful || this.hasReaders()) return
    try {
      await store.documents.shrinkTo(endOfUse(usedByDocuments(this.committed)))
      await store.postings.shrinkTo(endOfUse(usedByPostings(this.committed)))
    } catch (error) {
      this.environment.onError(error)
    }
  }

  /** The same for whole files only, which is all that a flush leaves behind. */
  async removeUnneeded(): Promise<void> {
    if (this.doubtful) return
    const { disk, onError } = this.environment
    const { generation, log } = this.committed
    const isNeeded = (name: string): boolean =>
      name === postingsName(generation) ||
      name === documentsName(generation) ||
      (name === logName(numberIn(name)) && numberIn(name) >= log)
    try {
      for (const name of disk.list(this.directory)) {
        if (/^(postings|documents|log)-\d+$/.test(name) && !isNeeded(name))
          await disk.remove(join(this.directory, name))
      }
    } catch (error) {
      onError(error)
    }
  }

  close(): void {
    this.log?.close()
    this.log = undefined
  }

  private hasReaders(): boolean {
    return this.environment.pins.count > 0 || this.environment.lock.hasReaders()
  }

  private openLog(): Log {
    this.log ??= new Log(this.environment.disk, this.directory, this.position, true)
    return this.log
  }

  private restoreManifest(): Promise<void> {
    this.restoring ??= writeManifest(this.environment.disk, this.directory, this.committed)
      .then(() => {
        this.doubtful = false
      })
      .finally(() => {
        this.restoring = undefined
      })
    return this.restoring
  }
}

const numberIn = (name: string): number => Number(name.slice(name.indexOf('-') + 1))
