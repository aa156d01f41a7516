import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import iconv from 'iconv-lite'
import { expect, it } from 'vitest'
import { prepareSources } from '../../src/input/index.js'
import { newFolder, type Options, prepare, type Reading, read, readSource } from './helpers.js'

async function readFolder(files: Record<string, string | Uint8Array>, options?: Options): Promise<Reading> {
  return readSource(await prepare(newFolder(files), options))
}

it('makes one document of each page, with its path as the id', async () => {
  const { documents, notes } = await readFolder({
    'b/notes.TXT': '\ufeffone\r\ntwo\r\n',
    'a.md': '# Green *tea*\n\nSee [the shop](https://example.com/x) and `a<b`.\n',
    'c.html':
      '<title>Caf&eacute;</title><style>p{}</style><nav>Home</nav><p>b<b>old</b></p><p>next<script>x()</script>',
    'logo.png': 'x',
    '.git/HEAD.txt': 'x',
    'node_modules/x/README.md': 'x',
  })
  expect(documents).toEqual([
    { id: 'a.md', title: 'Green tea', body: 'Green tea\nSee the shop and a<b.' },
    { id: 'b/notes.TXT', title: 'notes', body: 'one\ntwo' },
    { id: 'c.html', title: 'Café', body: 'bold\nnext' },
  ])
  expect(notes).toContain('skipped 1 file of other kinds (--format): "logo.png"')
})

it('takes fields from front matter', async () => {
  const { documents } = await readFolder({
    'a.md': '---\r\ntitle: Tea\r\ntags: [hot, green]\r\nviews: 3\r\n---\r\nText',
  })
  expect(documents).toEqual([{ id: 'a.md', title: 'Tea', tags: ['hot', 'green'], views: 3, body: 'Text' }])
})

it('decodes each page on its own', async () => {
  const { documents } = await readFolder({
    'a.txt': 'Köln',
    'b.txt': Buffer.from('Köln', 'latin1'),
    'c.md': Buffer.from('\ufeffKöln', 'utf16le'),
    'd.html': iconv.encode('<meta charset="windows-1251"><p>Омск', 'windows-1251'),
  })
  expect(documents.map(({ body }) => body)).toEqual(['Köln', 'Köln', 'Köln', 'Омск'])
})

it('reports a page it cannot read by its name, and goes on', async () => {
  const folder = newFolder({ 'a.txt': Buffer.of(1, 2, 3, 0, 4), 'b.md': '---\ntitle: [\n---\n', 'd.txt': 'fine' })
  symlinkSync('gone', join(folder, 'c.txt'))
  symlinkSync('.', join(folder, 'loop'))
  const { documents, problems } = readSource(await prepare(folder))
  expect(documents).toHaveLength(1)
  expect(problems).toEqual([
    'a.txt: the file is not text',
    expect.stringContaining('b.md: the front matter is not valid YAML'),
    expect.stringContaining('c.txt: the file cannot be read'),
  ])
})

it('reads a lone page as one document', async () => {
  expect((await read('a.html', '<h1>Tea</h1><h1>More</h1>')).documents).toMatchObject([{ title: 'Tea' }])
  expect((await read('a.txt', 'a\nb', { format: 'text' })).documents).toMatchObject([{ body: 'a\nb' }])
})

it('gives a source for each file in a folder of data files', async () => {
  const folder = newFolder({ 'a.jsonl': '{"id":1}', 'b.csv': 'id\n2', 'README.md': 'About' })
  const sources = await prepareSources([folder], { spoolDirectory: newFolder() })
  expect(sources.flatMap((source) => readSource(source).documents)).toEqual([{ id: 1 }, { id: 2 }])
})

it('refuses a folder with nothing to read, unless told that all of it is text', async () => {
  await expect(readFolder({ 'a.c': 'int x;' })).rejects.toThrow(/holds no .* files; --format text/)
  expect((await readFolder({ 'a.c': 'int x;' }, { format: 'text' })).documents).toMatchObject([{ body: 'int x;' }])
})
