import { createReadStream, type Stats } from 'node:fs'
import { access, constants, stat } from 'node:fs/promises'
import { resolve } from 'node:path'
import { HalfwordError } from '../errors.js'
import { checkedJson } from './checked-json.js'
import { unpacked } from './gunzip.js'
import { checkOptions, type Input, type InputOptions } from './options.js'
import { type Preparation, prepareContent, spoolLines } from './prepare-content.js'
import type { Source } from './source.js'
import { diskSpool, limited } from './spool.js'
import { rejectedLine } from './spooled-lines.js'
import { messageOf } from './wording.js'

/**
 * Makes every input seekable and detects its form. What cannot seek or must be converted is written to
 * `spoolDirectory`, which must exist and which the caller removes. `maxBytes` limits each input, unpacked.
 * A folder of data files gives one source for each.
 *
 * @example const [source] = await prepareSources(['products.csv'], { spoolDirectory })
 */
export async function prepareSources(
  inputs: Input[],
  options: InputOptions & { spoolDirectory: string; maxBytes?: number },
): Promise<Source[]> {
  checkOptions(options)
  const preparation = { ...options, spool: diskSpool(options.spoolDirectory) }
  const sources: Source[] = []
  for (const input of inputs) {
    if (input === '-') sources.push(await prepareStream('stdin', process.stdin, preparation))
    else if (typeof input === 'string') sources.push(...(await preparePath(input, preparation)))
    else if ('stream' in input) sources.push(await prepareStream(input.name, input.stream, preparation))
    else sources.push(await spoolLines(input.name, documentLines(input.documents), 'document', preparation))
  }
  return sources
}

async function preparePath(path: string, preparation: Preparation): Promise<Source[]> {
  const stats = await readableStats(path)
  if (stats.isDirectory()) {
    const { prepareFolder } = await import('./pages/folder.js')
    return prepareFolder(path, preparation, (file) => preparePath(file, preparation))
  }
  // Pipes and devices cannot seek, and some virtual files have content but no size.
  if (!stats.isFile() || stats.size === 0) return [await prepareStream(path, createReadStream(path), preparation)]
  return [await prepareContent(path, { data: resolve(path), size: stats.size }, preparation)]
}

async function readableStats(path: string): Promise<Stats> {
  try {
    await access(path, constants.R_OK)
    return await stat(path)
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    const isMissing = code === 'ENOENT' || code === 'ENOTDIR'
    const reason = isMissing ? 'there is no such file or folder' : code === 'EACCES' ? 'permission denied' : undefined
    throw new HalfwordError('invalid_input', `cannot read ${path}: ${reason ?? messageOf(error)}`, { cause: error })
  }
}

async function prepareStream(
  name: string,
  stream: AsyncIterable<Uint8Array>,
  preparation: Preparation,
): Promise<Source> {
  const content = await preparation.spool(limited(unpacked(stream, name), name, preparation.maxBytes))
  return prepareContent(name, content, preparation)
}

async function* documentLines(documents: Iterable<unknown> | AsyncIterable<unknown>): AsyncGenerator<string> {
  let lines = ''
  for await (const document of documents) {
    try {
      lines += `${checkedJson(document)}\n`
    } catch (error) {
      lines += rejectedLine(error)
    }
    if (lines.length < 16 * 1024) continue
    yield lines
    lines = ''
  }
  yield lines
}
