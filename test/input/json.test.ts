import { describe, expect, it } from 'vitest'
import { documentsOf, jsonLines, read } from './helpers.js'

const books = [
  { id: 1, title: 'Emma [1815]' },
  { id: 2, title: 'A "quoted" } brace \\' },
]

describe('JSON and JSON Lines', () => {
  it.each([
    ['lines', jsonLines(books)],
    ['lines among blank lines and spaces', `\n\n${jsonLines(books).replaceAll('\n', '  \n \n')}`],
    ['lines without a final break', jsonLines(books).trim()],
    ['lines ended by CR', jsonLines(books).replaceAll('\n', '\r')],
    ['an array', JSON.stringify(books)],
    ['an indented array', JSON.stringify(books, null, 2)],
    ['an array with a trailing comma', JSON.stringify(books).replace(/]$/, ',]')],
    ['indented objects one after another', books.map((book) => JSON.stringify(book, null, 2)).join('\n')],
    ['an indented wrapper', JSON.stringify({ books }, null, 2)],
  ])('reads %s whatever the file is called', async (_, text) => {
    for (const name of ['a.json', 'a.jsonl', 'a.txt', 'a']) expect(await documentsOf(name, text)).toEqual(books)
  })

  it('keeps the text as given, on one line', async () => {
    const { json } = await read('a.json', '[\r\n {\r\n  "id": 12345678901234567890,\r\n  "p": 1.50\r\n }\r\n]')
    expect(json).toEqual(['{"id": 12345678901234567890,"p": 1.50}'])
    expect((await read('a.jsonl', '{"a":\r1}\r\n')).json).toEqual(['{"a":1}'])
  })

  it('reports each bad line and goes on', async () => {
    const text = Buffer.from('{"a":"\xc3\xa9"}\n{"a":\n[1]\n\nnull\n{"a":"\xe9"}\n{"a":2}', 'latin1')
    const { documents, problems } = await read('a.jsonl', text)
    expect(documents).toEqual([{ a: 'é' }, { a: 2 }])
    expect(problems).toEqual([
      expect.stringContaining('a.jsonl line 2: invalid JSON'),
      'a.jsonl line 3: a document must be a JSON object, not an array',
      'a.jsonl line 5: a document must be a JSON object, not null',
      expect.stringMatching(/^a.jsonl line 6: .*not valid UTF-8.*--encoding/),
    ])
  })

  it('reports each bad item of an array and goes on', async () => {
    const { documents, problems } = await read('a.json', '[{"a":1},\n7,\n{"a":NaN},\n"x",{"a":2},true]')
    expect(documents).toEqual([{ a: 1 }, { a: 2 }])
    expect(problems.map((problem) => /line (\d)/.exec(problem)?.[1])).toEqual(['2', '3', '4', '4'])
  })

  it.each([
    ['[{"a":1},\n{"a":2}', /a.json line 2: .*expected "," or "]", found the end/],
    ['[{"a":1},\n{"a":[2', /line 2: .*ends inside/],
    ['[{"a":1},\n', /line 2: .*expected a value/],
    ['[{"a":1}\n{"a":2}]', /line 2: .*expected "," or "]"/],
    ['[{"a":1},,{"a":2}]', /line 1: .*expected a value/],
    ['[{"a":1},\n{"a":"x},\n{"a":"y"}]', /line 2: .*string is not closed/],
    ['[{"a":1}]\n[{"a":2}]', /line 2: .*nothing after the array/],
    ['{\n"total": nope,\n"items":[{"a":1}]}', /line 2: invalid JSON/],
  ])('refuses the broken structure of %j, naming the line', async (text, message) => {
    await expect(read('a.json', text)).rejects.toThrow(message)
  })

  it.each(['', ' \n', '\ufeff', '[]', '{"products":[]}'])('finds no documents in %j', async (text) => {
    expect(await documentsOf('a.json', text)).toEqual([])
  })
})

describe('an outer object', () => {
  const json = JSON.stringify

  it.each([
    { total: 2, next: null, novels: books },
    { data: { items: books }, errors: [] },
    { shop: 'Acme', novels: books },
    { name: 'export', records: books, facets: [{ a: 1 }] },
  ])('is a wrapper in %j', async (wrapper) => {
    const { documents, notes } = await read('a.json', json(wrapper))
    expect(documents).toEqual(books)
    expect(notes).toContain('2 documents from the array')
  })

  it('is a wrapper in GeoJSON', async () => {
    const features = [{ type: 'Feature', properties: { name: 'Bern' } }]
    expect(await documentsOf('a.geojson', json({ type: 'FeatureCollection', name: 'x', features }))).toEqual(features)
  })

  it.each([
    { id: 1, name: 'x', variants: books },
    { items: books, id: 'order-1' },
    { title: 'x', tags: ['a', 'b'] },
    { title: 'x', items: [] },
    {},
  ])('is one document in %j', async (document) => {
    expect(await documentsOf('a.json', json(document, null, 2))).toEqual([document])
  })

  it('is one document if it has the id field of the settings', async () => {
    const document = { ref: 'a', items: books }
    expect(await documentsOf('a.json', json(document), { fields: ['ref'] })).toEqual([document])
  })

  it.each([
    [{ name: 'x', items: books }, 'items'],
    [{ product: { id: 1, variants: books } }, 'product.variants'],
    [{ novels: books, plays: books }, 'novels'],
  ])('is ambiguous in %j until --root settles it', async (outer, root) => {
    await expect(read('a.json', json(outer))).rejects.toThrow(`--root "${root}"`)
    expect(await documentsOf('a.json', json(outer), { root })).toEqual(books)
    expect(await documentsOf('a.json', json(outer), { root: '.' })).toEqual([outer])
  })

  it('is not taken for one document when it maps ids to documents', async () => {
    await expect(read('a.json', json({ b1: books[0], b2: books[1] }))).rejects.toThrow('the values of an object')
  })

  it('lists its arrays when --root names none of them', async () => {
    await expect(read('a.json', json({ books }), { root: 'book' })).rejects.toThrow('its arrays are "books"')
  })
})
