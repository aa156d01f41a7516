import { truncateSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { checkedJson, MAX_DOCUMENT_BYTES, MAX_NESTING, readAll } from '../../src/input/index.js'
import { newFile, prepare, read, readSource } from './helpers.js'

const nested = (levels: number) => `{"a":${'['.repeat(levels - 1)}${']'.repeat(levels - 1)}}`
const filler = (jsonBytes: number) => 'x'.repeat(jsonBytes - '{"text":""}'.length)

describe('the size of a document', () => {
  it.each<[string, (text: string) => string]>([
    ['a.jsonl', (text) => `{"text":"${text}"}\r\n`],
    ['a.json', (text) => `[{"text":"${text}"},\n{}]`],
    ['a.csv', (text) => `text\n${text}\n`],
  ])('may reach the limit in %s, but not pass it', async (name, write) => {
    expect((await read(name, write(filler(MAX_DOCUMENT_BYTES)))).json[0].length).toBe(MAX_DOCUMENT_BYTES)
    expect((await read(name, write(filler(MAX_DOCUMENT_BYTES + 1)))).problems).toEqual([
      expect.stringContaining('limit of 32 MB'),
    ])
  })

  it('is reported for a line ten times the limit', async () => {
    const path = newFile('a.jsonl', '{"a":1}\n{"a":"')
    truncateSync(path, 10 * MAX_DOCUMENT_BYTES)
    const { documents, problems } = readSource(await prepare(path, { format: 'jsonl', encoding: 'utf-8' }))
    expect(documents).toEqual([{ a: 1 }])
    expect(problems).toEqual(['a.jsonl line 2: the document is larger than the limit of 32 MB'])
  })

  it('does not stop the reading of an array', async () => {
    const { documents, problems } = await read('a.json', `[{"a":"${filler(2 * MAX_DOCUMENT_BYTES)}"},{"a":1}]`)
    expect([documents, problems.length]).toEqual([[{ a: 1 }], 1])
  })

  it('ends the search for the closing quote of a cell', async () => {
    const path = newFile('a.csv', `a,b\n1,"${'x'.repeat(5000)}`)
    truncateSync(path, 10 * MAX_DOCUMENT_BYTES)
    await expect(prepare(path, { encoding: 'utf-8' })).rejects.toThrow(/line 2: .*limit of 32 MB, or a quote/)
  })

  it('is checked in bytes for a caller, before a huge text is built', () => {
    expect(checkedJson({ text: filler(MAX_DOCUMENT_BYTES) }).length).toBe(MAX_DOCUMENT_BYTES)
    expect(() => checkedJson({ text: 'é'.repeat(MAX_DOCUMENT_BYTES / 2) })).toThrow('limit of 32 MB')
    expect(() => checkedJson({ texts: Array(1e6).fill('x'.repeat(1e6)) })).toThrow('limit of 32 MB')
  })
})

describe('nesting', () => {
  it.each(['a.jsonl', 'a.json'])('may reach the limit in %s, but not pass it', async (name) => {
    const text = [MAX_NESTING, MAX_NESTING + 1, 1_000_000].map(nested).join('\n')
    const { json, problems } = await read(name, name === 'a.json' ? `[${text.replaceAll('\n', ',')}]` : text)
    expect(json).toEqual([nested(MAX_NESTING)])
    expect(problems).toEqual(Array(2).fill(expect.stringContaining('limit of 64 levels')))
  })

  it('counts neither brackets in strings nor siblings', async () => {
    const document = { id: 1, text: `\\"${'['.repeat(99)}`, list: Array(99).fill({}) }
    expect((await read('a.jsonl', JSON.stringify(document))).documents).toEqual([document])
  })

  it('has the same limit for a caller and in a body', async () => {
    expect(checkedJson(JSON.parse(nested(MAX_NESTING)))).toBe(nested(MAX_NESTING))
    for (const levels of [MAX_NESTING + 1, 100_000]) {
      expect(() => checkedJson(JSON.parse(nested(levels)))).toThrow('limit of 64 levels')
      await expect(readAll(Buffer.from(nested(levels)), 'body')).rejects.toMatchObject({ code: 'too_large' })
    }
  })
})

describe('maxBytes', () => {
  const text = '{"a":1}\n'.repeat(100)

  it.each([Buffer.from(text), gzipSync(text)])('counts the unpacked size', async (bytes) => {
    expect((await read('a.jsonl', bytes, { maxBytes: 800 })).documents).toHaveLength(100)
    await expect(read('a.jsonl', bytes, { maxBytes: 799 })).rejects.toMatchObject({ code: 'too_large' })
    await expect(readAll(bytes, 'body', { maxBytes: 799 })).rejects.toMatchObject({ code: 'too_large' })
  })

  it.each([Buffer.from(text), gzipSync(text.repeat(1000))])('stops and closes an endless stream', async (chunk) => {
    let isClosed = false
    async function* endless(): AsyncGenerator<Uint8Array> {
      try {
        for (;;) yield chunk
      } finally {
        isClosed = true
      }
    }
    await expect(prepare({ name: 'body', stream: endless() }, { maxBytes: 1e6 })).rejects.toMatchObject({
      code: 'too_large',
    })
    await expect.poll(() => isClosed).toBe(true)
  })
})
