import { readFile } from 'node:fs/promises'
import { parse as parsePath } from 'node:path'
import { HalfwordError } from '../../errors.js'
import { asBuffer } from '../bytes.js'
import { checkedJson } from '../checked-json.js'
import { MAX_DOCUMENT_BYTES, TOO_LARGE } from '../limits.js'
import type { PageFormat } from '../prepare-content.js'
import type { Content } from '../source.js'
import { rejectedLine } from '../spooled-lines.js'
import { counted, listed, messageOf } from '../wording.js'
import { decodePage } from './decode-page.js'
import { htmlPage } from './html.js'
import { markdownPage } from './markdown.js'

export interface PageFile {
  id: string
  format: PageFormat
  content: Content
}

/** A spooled line for each file: `{ id, title, body }` and whatever fields the page declares. */
export async function* pageLines(
  files: PageFile[],
  encoding: string | undefined,
  notes: string[],
): AsyncGenerator<string> {
  const guessed = new Map<string, string[]>()
  for (const { id, format, content } of files) {
    try {
      const { text, guess } = decodePage(await readPage(content), format === 'html', encoding)
      if (guess && !guessed.has(guess)) guessed.set(guess, [])
      if (guess) guessed.get(guess)?.push(id)
      const page =
        format === 'html' ? await htmlPage(text) : format === 'markdown' ? await markdownPage(text) : undefined
      const title = page?.title || parsePath(id).name
      const fields = checkedJson({ title, ...page?.fields, body: page?.body ?? text.trim() })
      yield `{"id":${JSON.stringify(id)},${fields.slice(1)}\n`
    } catch (error) {
      yield rejectedLine(error, id)
    }
  }
  for (const [guess, ids] of guessed)
    notes.push(`read ${counted(ids.length, 'file')} as ${guess} (--encoding): ${listed(ids)}`)
}

async function readPage({ data, size }: Content): Promise<Buffer> {
  if (size > MAX_DOCUMENT_BYTES) throw new HalfwordError('too_large', TOO_LARGE)
  if (typeof data !== 'string') return asBuffer(data)
  return readFile(data).catch((error) => {
    throw new HalfwordError('invalid_input', `the file cannot be read (${messageOf(error)})`)
  })
}
