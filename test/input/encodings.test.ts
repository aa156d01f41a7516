import { gzipSync } from 'node:zlib'
import iconv from 'iconv-lite'
import { describe, expect, it } from 'vitest'
import { readAll } from '../../src/input/index.js'
import { documentsOf, jsonLines, prepare, read, readSource, streamOf } from './helpers.js'

const phrases = ['Zürich café', 'l’œuvre à 5 €']
const documents = phrases.map((text) => ({ text }))
const files = {
  'a.jsonl': jsonLines(documents),
  'a.json': JSON.stringify({ items: documents }, null, 1),
  'a.csv': `text,other\n${phrases.join(',\n')},\n`,
  'a.tsv': `text\tother\n${phrases.join('\t\n')}\t\n`,
  'a.txt': phrases.join('\n'),
}
const forms: Record<string, (text: string) => Buffer> = {
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16LE with a mark': (text) => iconv.encode(text, 'utf-16le', { addBOM: true }),
  'UTF-16BE with a mark': (text) => iconv.encode(text, 'utf-16be', { addBOM: true }),
  'UTF-16LE without a mark': (text) => iconv.encode(text, 'utf-16le'),
  'UTF-32 with a mark': (text) => iconv.encode(text, 'utf-32le', { addBOM: true }),
  'windows-1252': (text) => iconv.encode(text, 'windows-1252'),
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  gzip: (text) => gzipSync(text),
  'gzip of UTF-16': (text) => gzipSync(iconv.encode(text, 'utf-16le', { addBOM: true })),
}

describe.each(Object.entries(files))('%s', (name, text) => {
  it.each(Object.entries(forms))('is the same in %s, as a file, a stream or a body', async (_, encode) => {
    const bytes = encode(text)
    expect(await documentsOf(name, bytes)).toEqual(documents)
    expect(readSource(await prepare({ name, stream: streamOf(bytes, 1) })).documents).toEqual(documents)
    expect((await readAll(bytes, name)).map(({ document }) => document)).toEqual(documents)
  })
})

describe('code pages', () => {
  it.each([
    ['windows-1252', 'São Paulo, Málaga, Köln, Besançon, Tromsø'],
    ['windows-1250', 'Łódź leży w środkowej Polsce i była miastem włókienniczym'],
    ['windows-1250', 'Příliš mnoho lidí přišlo včera večer do města, které je na řece'],
    ['windows-1254', 'İstanbul büyük bir şehir ve boğazın iki yakasında çok sayıda insan yaşıyor'],
    ['windows-1251', 'Москва является столицей страны и самым большим городом по численности населения'],
    ['shift_jis', '東京は日本の首都であり、たくさんの人がそこに住んでいます。これはテストのための文です。'],
    ['gbk', '北京是中国的首都，也是一个有很多人的大城市，我们在这里工作和生活了很多年。'],
    ['euc-kr', '서울은 대한민국의 수도이고 많은 사람이 이 도시에서 일하고 있습니다 이것은 시험 문장입니다'],
  ])('detects %s and says so', async (encoding, text) => {
    const reading = await read('a.txt', iconv.encode(text, encoding))
    expect(reading.documents).toEqual([{ text }])
    expect(reading.notes).toContain('the encoding is')
  })

  it.each([
    ['windows-1251', 'Омск'],
    ['windows-1253', 'Αθήνα'],
    ['shift_jis', '東京'],
    ['macintosh', 'Genève et Besançon'],
  ])('asks for --encoding when too little %s text settles nothing', async (encoding, name) => {
    const bytes = iconv.encode(`id,name\n1,${name}\n`, encoding)
    await expect(read('a.csv', bytes)).rejects.toThrow(/a.csv line 2: .*not UTF-8.*--encoding/)
    expect(await documentsOf('a.csv', bytes, { encoding })).toEqual([{ id: 1, name }])
  })

  it('finds the one accent at the end of a long table', async () => {
    const bytes = Buffer.from(`id,name\n${`1,${'x'.repeat(999)}\n`.repeat(1500)}2,Köln\n`, 'latin1')
    expect((await documentsOf('a.csv', bytes)).at(-1)).toEqual({ id: 2, name: 'Köln' })
  })

  it('does not take a stray byte in UTF-8 for a code page', async () => {
    const reading = await read(
      'a.csv',
      Buffer.concat([Buffer.from('a,b\nx,Köln\n'), Buffer.from('y,Köln\n', 'latin1')]),
    )
    expect(reading.documents).toEqual([{ a: 'x', b: 'Köln' }])
    expect(reading.problems).toEqual([expect.stringContaining('line 3: the text is not valid UTF-8')])
  })

  it('reports a record that the given encoding cannot decode', async () => {
    const { problems } = await read('a.txt', Buffer.from('fine\nbad \x81\n', 'latin1'), { encoding: 'windows-1252' })
    expect(problems).toEqual([expect.stringContaining('line 2')])
  })

  it('refuses an unknown encoding', async () => {
    await expect(read('a.txt', 'x', { encoding: 'klingon' })).rejects.toMatchObject({ code: 'invalid_parameter' })
  })
})

it('keeps characters whole across the chunks of a large file', async () => {
  const text = `a${'😀'.repeat(100_000)}`
  expect(await documentsOf('a.txt', text)).toEqual([{ text }])
  expect(await documentsOf('a.txt', Buffer.from(`\ufeffb${text}`, 'utf16le'))).toEqual([{ text: `b${text}` }])
})
