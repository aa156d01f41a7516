import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import type { Command } from 'commander'
import type { Database } from '../engine/database.js'
import type { CheckReport } from '../engine/snapshot.js'
import { type CommonFlags, chosenIndex, chosenIndexes, command, THE_INDEX, withDatabase } from './common.js'
import { counted, grouped, print, printable, printableJson, sized, table } from './terminal.js'

const ALL_INDEXES = 'the index (default: all)'

/** These take no lock, so they work while a server runs. */
const reading = <T>(flags: CommonFlags, job: (db: Database) => Promise<T>): Promise<T> =>
  withDatabase(flags.data, { readOnly: true }, job)

async function stats(flags: CommonFlags): Promise<void> {
  await reading(flags, async (db) => {
    const name = chosenIndex(db, flags)
    const figures = await db.index(name).stats()
    const { bytes, version, oldestVersion } = figures
    print(flags.json, figures, () => [
      name,
      ...table([
        ['documents', grouped(figures.documents)],
        ['words', grouped(figures.words)],
        [
          'blocks',
          `${grouped(figures.blocks)}, with ${counted(figures.postings, 'posting')} in ${counted(figures.runs, 'run')}`,
        ],
        ['version', oldestVersion < version ? `${version}, readable from ${oldestVersion}` : `${version}`],
        ['disk', `${sized(bytes.index)} index, ${sized(bytes.documents)} documents, ${sized(bytes.free)} free`],
      ]),
    ])
  })
}

async function check(flags: CommonFlags & { repair?: boolean }): Promise<void> {
  const reports: (CheckReport & { name: string; repaired: boolean })[] = []
  // Looked up first, so that a mistyped directory is not created.
  const names = await reading(flags, async (db) => chosenIndexes(db, flags))
  await withDatabase(flags.data, { readOnly: !flags.repair }, async (db) => {
    for (const name of names) {
      const repaired = Boolean(flags.repair) && (await db.check(name)).repairable
      if (repaired) await db.index(name).compact()
      reports.push({ name, ...(await db.check(name)), repaired })
    }
  })
  const ok = reports.every((report) => report.ok)
  print(flags.json, { ok, indexes: reports }, () =>
    reports.flatMap(({ name, checked, problems, repaired }) => [
      `${name}: ${problems.length > 0 ? 'DAMAGED' : `${repaired ? 'repaired' : 'ok'}, ${counted(checked, 'checksum')} verified`}`,
      ...problems.map((problem) => `  ${printable(problem)}`),
    ]),
  )
  if (!ok) process.exitCode = 1
}

async function compact(flags: CommonFlags): Promise<void> {
  // Looked up first, so that a mistyped directory is not created.
  const name = await reading(flags, async (db) => chosenIndex(db, flags))
  await withDatabase(flags.data, {}, async (db) => {
    const written = await db.index(name).compact()
    const { bytes } = await db.index(name).stats()
    const size = sized(bytes.index + bytes.documents + bytes.free)
    print(flags.json, { ...written, bytes }, () => [
      `Compacted "${name}": ${counted(written.count, 'document')} in ${size}.`,
    ])
  })
}

async function* asArray(chunks: AsyncIterable<string>): AsyncGenerator<string> {
  let separator = '['
  for await (const lines of chunks) {
    yield separator + lines.slice(0, -1).replaceAll('\n', ',\n')
    separator = ',\n'
  }
  yield separator === '[' ? '[]\n' : ']\n'
}

async function exportIndex(flags: CommonFlags): Promise<void> {
  await reading(flags, async (db) => {
    const chunks = db.index(chosenIndex(db, flags)).export()
    await pipeline(Readable.from(flags.json ? asArray(chunks) : chunks).map(printableJson), process.stdout, {
      end: false,
    })
  })
}

async function backup(target: string, flags: CommonFlags): Promise<void> {
  const indexes = await reading(flags, (db) => db.backup(target, chosenIndexes(db, flags)))
  print(flags.json, { directory: target, indexes }, () =>
    Object.entries(indexes).map(
      ([name, { version }]) => `Copied "${name}" at version ${version} to ${printable(target)}.`,
    ),
  )
}

export function maintenanceCommands(): Command[] {
  return [
    command('stats', 'Print the counts and sizes of an index', THE_INDEX, ['stats --index books']).action(stats),
    command('check', 'Verify every checksum, and name what is damaged', ALL_INDEXES, ['check', 'check --repair'])
      .option('--repair', 'rebuild damaged postings from the stored documents')
      .action(check),
    command('compact', 'Rebuild an index from its stored documents', THE_INDEX, ['compact --index books']).action(
      compact,
    ),
    command('export', 'Print all documents as JSON Lines', THE_INDEX, ['export --index books > books.jsonl']).action(
      exportIndex,
    ),
    command('backup', 'Copy indexes to a new data directory, also while a server runs', ALL_INDEXES, [
      'backup backups/monday',
    ])
      .argument('<dir>', 'a new or empty directory')
      .action(backup),
  ]
}
