/** A load as the user sees it: inputs, settings, and a report. */

import { setImmediate } from 'node:timers/promises'
import type { Survey } from '../build/survey.js'
import { sum } from '../codec/arrays.js'
import { HalfwordError } from '../errors.js'
import { type Input, prepareSources, type Source } from '../input/index.js'
import { inputOptionsOf } from '../input/options.js'
import { namedFields } from '../schema/layout.js'
import type { LoadRequest } from '../schema/options.js'
import { parse, quote } from '../schema/parse.js'
import type { LoadReport } from '../schema/results.js'
import { type Settings, settingsSchema } from '../schema/settings.js'
import { BulkLoad, type BulkOptions, workersFor } from './bulk.js'
import type { Environment } from './environment.js'
import type { Build } from './generation.js'
import { withSpool } from './spool.js'
import { allFinished } from './turns.js'

export const LISTED_IDS = 20

export type LoadJob = LoadRequest & BulkOptions & { maxBytes?: number; emptyAt?: number }

const isAmong = (field: string, paths: string[]): boolean =>
  paths.some((path) => path === field || path.startsWith(`${field}.`))

/** Drops what is undefined, which would otherwise override a setting when spread. */
export const definedSettings = (settings: Settings = {}): Settings => JSON.parse(JSON.stringify(settings))

export const checkedSettings = (settings: unknown): Settings =>
  definedSettings(parse(settingsSchema, settings, 'setting', 'invalid_settings'))

export class Load {
  private readonly environment: Environment
  readonly job: LoadJob
  private readonly sources: Source[]
  private readonly notes: string[]
  private readonly started: number

  private constructor(environment: Environment, job: LoadJob, sources: Source[], started: number) {
    this.environment = environment
    this.job = job
    this.sources = sources
    this.started = started
    this.notes = sources.flatMap(({ name, notes }) => notes.map((note) => `${name}: ${note}`))
  }

  /** Reads in whatever cannot seek, then hands the load to `finish`. No lock is held while a slow input arrives. */
  static prepare<T>(
    environment: Environment,
    inputs: Input[],
    job: LoadJob,
    known: Settings | undefined,
    finish: (load: Load) => Promise<T>,
  ): Promise<T> {
    const started = performance.now()
    return withSpool(environment, async (spoolDirectory) => {
      const fields = namedFields({ id: 'id', ...known, ...definedSettings(job.settings) })
      const options = { ...inputOptionsOf(job), maxBytes: job.maxBytes, fields, spoolDirectory }
      return finish(new Load(environment, job, await prepareSources(inputs, options), started))
    })
  }

  /** The given settings over the `known` ones. What is missing is inferred for an index that has none to go by. */
  async chooseSettings(known: Settings | undefined, isEmpty: boolean): Promise<Settings> {
    const { pool } = this.environment
    const { sources } = this
    const given = definedSettings(this.job.settings)
    const merged = { ...known, ...given }
    if (!isEmpty && namedFields(given).length === 0) return merged
    const workers = workersFor(
      this.environment,
      sum(sources, ({ size }) => size),
      this.job.memory,
    )
    const [surveyed] = await allFinished([pool.run('survey', { sources, given: merged }), ...pool.warm(workers - 1)])
    let { settings, fields } = surveyed as Survey
    if (fields.length === 0) return merged
    const searched = namedFields({ search: known?.search })
    if (this.job.replace && searched.length > 0 && !searched.some((field) => isAmong(field, fields))) {
      this.notes.push('The input has none of the fields that were searched, so the settings are chosen anew.')
      settings = (
        await pool.run('survey', { sources, given: { synonyms: known?.synonyms, history: known?.history, ...given } })
      ).settings
    } else if (!isEmpty || known?.search) settings = merged
    for (const field of namedFields(given).filter((name) => !isAmong(name, fields))) {
      this.notes.push(
        `No sampled document has the field ${quote(field)}. They have: ${fields.slice(0, 30).join(', ')}.`,
      )
    }
    return definedSettings(settings)
  }

  /** Adds the input to a build, as the write of its draft's version. */
  async addTo({ draft, revisions }: Build): Promise<Omit<LoadReport, 'timings'> & Pick<BulkLoad, 'timings'>> {
    const { version, settings } = draft.manifest
    const bulk = new BulkLoad(this.environment, draft, revisions, this.sources, {
      ...this.job,
      shard: this.environment.shard,
      birth: version,
    })
    const repeated = await bulk.run(async (rows) => {
      const replaced: number[][] = []
      for (const docs of revisions.add(version, rows)) {
        replaced.push(docs)
        await setImmediate()
      }
      return replaced.flat()
    })
    const { count, skipped, layout, timings } = bulk
    if (count === 0 && skipped.count > 0) {
      throw new HalfwordError('invalid_input', `None of the ${skipped.count} records is valid. ${skipped.records[0]}`)
    }
    // A failed step earlier in a pipeline looks just like an empty input.
    if (count === 0 && this.job.replace) {
      throw new HalfwordError(
        'invalid_input',
        'The input has no documents, so nothing was replaced. To empty an index, drop it.',
      )
    }
    const ids = [...new Set(repeated.slice(0, 1000).map((doc) => revisions.ids.idOf(doc)))].slice(0, LISTED_IDS)
    const { notes, job } = this
    return {
      version,
      count,
      settings,
      notes,
      repeated: { count: repeated.length, ids },
      skipped,
      memory: job.memory,
      timings,
      layout,
    }
  }

  /** Completes the report of `addTo`, once its build is committed. */
  report(added: Awaited<ReturnType<Load['addTo']>>): LoadReport {
    return { ...added, timings: { totalMs: performance.now() - this.started, ...added.timings } }
  }
}
