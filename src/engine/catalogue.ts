import { join } from 'node:path'
import { HalfwordError } from '../errors.js'
import type { Input } from '../input/index.js'
import { nameSchema } from '../schema/options.js'
import { quote } from '../schema/parse.js'
import type { LoadReport } from '../schema/results.js'
import type { Settings } from '../schema/settings.js'
import { createIndex, indexExists, removeIndex } from './create.js'
import { type Environment, explainFailure } from './environment.js'
import { Load, type LoadJob } from './load.js'
import { OpenIndex } from './open-index.js'
import { Overflow } from './overflow.js'
import { Mutex } from './turns.js'

export const INDEXES = 'indexes'

/** The indexes of a data directory, by name. Each is opened when first used, so a damaged one keeps no other shut. */
export class Catalogue {
  readonly environment: Environment
  readonly directory: string
  readonly overflow: Overflow
  private readonly opened = new Map<string, OpenIndex>()
  /** Creating and dropping go one at a time for a name, which meanwhile counts as missing. */
  private readonly changing = new Map<string, { turns: Mutex; waiting: number; hidden: boolean }>()
  private readonly running = new Set<Promise<unknown>>()
  private closing: Promise<void> | undefined

  constructor(environment: Environment, directory: string) {
    this.environment = environment
    this.directory = directory
    this.overflow = new Overflow(environment.queryPool)
  }

  /** The name is checked first, so the result always lies inside the data directory. */
  directoryOf(name: string): string {
    const checked = nameSchema.safeParse(name)
    if (checked.success) return join(this.directory, INDEXES, name)
    throw new HalfwordError(
      'invalid_parameter',
      `Invalid index name ${quote(name)}: ${checked.error.issues[0].message}.`,
    )
  }

  get isOpen(): boolean {
    return !this.closing
  }

  get openIndexes(): OpenIndex[] {
    return [...this.opened.values()]
  }

  names(): string[] {
    const listed = this.environment.disk.list(join(this.directory, INDEXES))
    return listed.filter((name) => nameSchema.safeParse(name).success && this.isOnDisk(name)).sort()
  }

  has(name: string): boolean {
    if (this.opened.has(name)) return true
    // Listed too, for a file system that would take the name in another case.
    return this.isOnDisk(name) && this.environment.disk.list(join(this.directory, INDEXES)).includes(name)
  }

  get(name: string): OpenIndex {
    const known = this.opened.get(name)
    if (known) return known
    this.checkExists(name)
    try {
      const index = new OpenIndex(this.environment, name, this.directoryOf(name))
      this.opened.set(name, index)
      return index
    } catch (error) {
      throw explainFailure(error, this.directoryOf(name))
    }
  }

  checkExists(name: string): void {
    if (this.has(name)) return
    const names = this.names()
    const hint =
      names.length > 0 ? `There are: ${names.join(', ')}.` : 'There is none yet; make one with "halfword load FILE".'
    throw new HalfwordError('index_not_found', `There is no index ${quote(name)}. ${hint}`)
  }

  checkOpen(): void {
    if (this.closing) throw new HalfwordError('closed', 'The database is closed.')
  }

  /** Runs a job that closing waits for. */
  async track<T>(job: () => Promise<T>): Promise<T> {
    this.checkOpen()
    const work = job()
    this.running.add(work)
    try {
      return await work
    } catch (error) {
      throw explainFailure(error, this.directory)
    } finally {
      this.running.delete(work)
    }
  }

  /** Whatever manifest `job` reads stays valid until it ends. */
  async whilePinned<T>(job: () => Promise<T>): Promise<T> {
    this.environment.pins.count++
    try {
      return await job()
    } finally {
      this.environment.pins.count--
    }
  }

  create(name: string, settings: Settings): Promise<void> {
    return this.change(name, async (hide) => {
      if (this.has(name)) throw new HalfwordError('index_exists', `The index ${quote(name)} exists already.`)
      this.checkDistinct(name)
      hide()
      await createIndex(this.environment, this.directoryOf(name), settings, async () => {})
    })
  }

  /** Creates the index if need be. */
  load(name: string, inputs: Input[], job: LoadJob): Promise<LoadReport> {
    this.checkWritable()
    const index = this.has(name) ? this.get(name) : undefined
    return Load.prepare(this.environment, inputs, job, index?.state.store.manifest.settings, (load) =>
      this.change(name, async (hide) => {
        if (this.has(name)) return this.get(name).writer.load(load, job.replace)
        this.checkDistinct(name)
        hide()
        const added = await createIndex(
          this.environment,
          this.directoryOf(name),
          await load.chooseSettings(undefined, true),
          (build) => {
            build.draft.advanceTo(1)
            return load.addTo(build)
          },
        )
        return load.report(added)
      }),
    )
  }

  drop(name: string): Promise<void> {
    return this.change(name, async (hide) => {
      this.checkExists(name)
      const index = this.opened.get(name)
      hide()
      this.opened.delete(name)
      await index?.close(true)
      await removeIndex(this.environment.disk, this.directoryOf(name))
    })
  }

  close(): Promise<void> {
    this.closing ??= (async () => {
      await Promise.allSettled(this.running)
      const indexes = this.openIndexes
      this.opened.clear()
      for (const index of indexes) await index.close(false)
      await this.environment.pool.close()
      await this.environment.queryPool.close()
      this.environment.lock.release()
    })()
    return this.closing
  }

  private isOnDisk(name: string): boolean {
    return !this.changing.get(name)?.hidden && indexExists(this.environment.disk, this.directoryOf(name))
  }

  /** On a file system that ignores case, creating the one would wipe the other. */
  private checkDistinct(name: string): void {
    const twin = [...this.names(), ...this.changing.keys()].find(
      (other) => other !== name && other.toLowerCase() === name.toLowerCase(),
    )
    if (twin)
      throw new HalfwordError(
        'index_exists',
        `The name ${quote(name)} differs only in case from the index ${quote(twin)}.`,
      )
  }

  private checkWritable(): void {
    if (this.environment.readOnly) throw new HalfwordError('read_only', 'The database was opened read-only.')
  }

  private async change<T>(name: string, job: (hide: () => void) => Promise<T>): Promise<T> {
    this.checkWritable()
    const entry = this.changing.get(name) ?? { turns: new Mutex(), waiting: 0, hidden: false }
    this.changing.set(name, entry)
    entry.waiting++
    const hide = (): void => {
      entry.hidden = true
    }
    return entry.turns.run(async () => {
      try {
        return await job(hide)
      } finally {
        entry.hidden = false
        if (--entry.waiting === 0) this.changing.delete(name)
      }
    })
  }
}
