import { type Command, Option } from 'commander'
import type { CompleteParams } from '../schema/queries.js'
import {
  type CommonFlags,
  chosenIndex,
  command,
  list,
  THE_INDEX,
  UsageError,
  wholeNumber,
  withDatabase,
} from './common.js'
import { resultLines } from './results.js'
import { print } from './terminal.js'

async function search(
  words: string[],
  { data, index: name, json, ...parameters }: CommonFlags & CompleteParams,
): Promise<void> {
  const live = words.length === 0
  if (live && (json || !process.stdin.isTTY || !process.stdout.isTTY)) {
    throw new UsageError('Give a query, or "" for all documents. Searching as you type needs a terminal.')
  }
  await withDatabase(data, { readOnly: true }, async (db) => {
    const index = db.index(chosenIndex(db, { data, index: name }))
    if (live) return (await import('./live-search.js')).liveSearch(index, parameters)
    const result = await index.complete({ highlight: !json, ...parameters, q: words.join(' ') })
    const description = await index.describe()
    print(json, result, () => resultLines(result, description, process.stdout.columns || 200))
  })
}

export function searchCommand(): Command {
  return command('search', 'Print completions and hits; without a query, search as you type', THE_INDEX, [
    'search',
    'search "san fr"',
    `search berl --filter 'population >= 1e5' --json`,
  ])
    .argument('[query...]', 'its last word is a prefix')
    .option('--limit <n>', 'hits to print (default: 10)', wholeNumber(0, 1000))
    .option('--completions <n>', 'completions to print (default: 10)', wholeNumber(0, 1000))
    .option('--fields <fields>', 'the fields of each document to return', list)
    .option('--filter <filter>', 'such as country = "DE" AND population >= 1e5')
    .addOption(new Option('--prefix <which>', 'which words are prefixes').choices(['last', 'all', 'none']))
    .addOption(new Option('--typos <when>', 'when typos are forgiven').choices(['off', 'auto', 'always']))
    .addOption(
      new Option('--syntax <syntax>', 'advanced adds a|b, -a, a*, field:a and NEAR/5').choices(['plain', 'advanced']),
    )
    .option('--as-of <version>', 'a version, or a span A..B')
    .option('--highlight', 'with --json: add highlights and snippets')
    .action(search)
}
