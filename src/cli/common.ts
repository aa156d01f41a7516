import { Command, InvalidArgumentError, Option } from 'commander'
import type { Database, OpenOptions } from '../engine/database.js'
import { HalfwordError } from '../errors.js'

export interface CommonFlags {
  data: string
  index?: string
  json?: boolean
}

/** Wrong usage, which exits with 2. */
export class UsageError extends Error {}

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text)
    throw new InvalidArgumentError(
      `Expected a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ''}.`,
    )
  }
}

/** For a flag that takes a comma-separated list, and may be repeated. */
export const list = (text: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...text
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean),
]

/** A command with the flags that all have. `index` describes --index, where it applies. */
export function command(name: string, description: string, index: string | undefined, examples: string[]): Command {
  const created = new Command(name)
    .description(description)
    .addOption(new Option('--data <dir>', 'the data directory').default('./halfword-data').env('HALFWORD_DATA'))
    .option('--json', 'print the result as one JSON value')
    .addHelpText('after', `\nExamples:\n${examples.map((example) => `  halfword ${example}`).join('\n')}`)
  return index === undefined ? created : created.option('--index <name>', index)
}

export const THE_INDEX = 'the index (default: the only one)'

async function warnOfShard({ directory }: Database): Promise<void> {
  const { readPosition } = await import('../cluster/position.js')
  try {
    const shard = readPosition(directory)?.shard
    if (shard) console.error(`${directory} holds only shard ${shard.number}/${shard.count}. A server answers for all.`)
  } catch {
    // The indexes can be read whatever became of that file.
  }
}

/** The engine is loaded only here, so that --help and mistakes in usage are answered at once. */
export async function withDatabase<T>(
  directory: string,
  options: OpenOptions,
  job: (db: Database) => Promise<T>,
): Promise<T> {
  const { open } = await import('../engine/database.js')
  const db = await open(directory, options)
  try {
    if (options.readOnly) await warnOfShard(db)
    return await job(db)
  } finally {
    await db.close()
  }
}

/** The one named, or else all. */
export function chosenIndexes(db: Database, { index }: CommonFlags): string[] {
  const names = index === undefined ? db.indexes() : [index]
  if (names.length > 0) return names
  throw new HalfwordError(
    'index_not_found',
    `There is no index in ${db.directory}. Make one with "halfword load FILE", or name another directory with --data.`,
  )
}

export function chosenIndex(db: Database, flags: CommonFlags): string {
  const names = chosenIndexes(db, flags)
  if (names.length > 1) throw new UsageError(`There are several indexes: ${names.join(', ')}. Choose one with --index.`)
  return names[0]
}
