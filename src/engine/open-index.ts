import { EventEmitter, once } from 'node:events'
import { HalfwordError } from '../errors.js'
import { quote } from '../schema/parse.js'
import type { Environment } from './environment.js'
import { openSnapshot } from './snapshot.js'
import { IndexState } from './state.js'
import { IndexWriter } from './writer.js'

/** How long a query waits for its `minVersion`. */
export const VERSION_WAIT_MS = 2000

export const pendingVersion = (wanted: number, reached: number): HalfwordError =>
  new HalfwordError('version_pending', `Version ${wanted} is not visible yet: the index is at ${reached}. Try again.`)

export interface Location {
  directory: string
  stamp: number
  version: number
}

/** An index while it is open: its present state, and its writer unless the database is read-only. */
export class OpenIndex {
  readonly name: string
  readonly directory: string
  /** When the last write became visible. */
  changedAt = Number.NEGATIVE_INFINITY
  private readonly source: IndexWriter | { state: IndexState }
  private readonly versions = new EventEmitter().setMaxListeners(0)

  constructor(environment: Environment, name: string, directory: string) {
    const { disk, cache, readOnly } = environment
    this.name = name
    this.directory = directory
    if (readOnly) {
      this.source = { state: openSnapshot(environment, directory).state }
      return
    }
    const writer = new IndexWriter(environment, directory, IndexState.open(disk, directory, cache, 'write'))
    writer.onVersion = () => {
      this.changedAt = performance.now()
      this.versions.emit('version')
    }
    this.source = writer
  }

  get state(): IndexState {
    return this.source.state
  }

  get writer(): IndexWriter {
    if (this.source instanceof IndexWriter) return this.source
    throw new HalfwordError('read_only', `Cannot change ${quote(this.name)}: the database was opened read-only.`)
  }

  /** What another thread needs to read the index as it is now. Missing if the files may have moved on without us. */
  get location(): Location | undefined {
    if (!(this.source instanceof IndexWriter)) return undefined
    return { directory: this.directory, stamp: this.source.files.stamp, version: this.state.version }
  }

  async waitFor(version: number): Promise<void> {
    if (this.state.version >= version) return
    const deadline = new AbortController()
    const timer = setTimeout(() => deadline.abort(), VERSION_WAIT_MS)
    try {
      while (this.state.version < version) await once(this.versions, 'version', { signal: deadline.signal })
    } catch {
      throw pendingVersion(version, this.state.version)
    } finally {
      clearTimeout(timer)
    }
  }

  async close(discard: boolean): Promise<void> {
    if (this.source instanceof IndexWriter) await this.source.close(discard)
    else this.source.state.close()
  }
}
