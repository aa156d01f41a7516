import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { checkedJson, documentId, MAX_ID_BYTES } from '../../src/input/index.js'

const idOf = (json: string, field = 'id') => documentId(JSON.parse(json), json, field)

describe('documentId', () => {
  it.each([
    ['{"id":"007"}', 'id', '007'],
    ['{ "id" : 1.0 }', 'id', '1.0'],
    ['{"id":12345678901234567890}', 'id', '12345678901234567890'],
    ['{"a":{"id":1.00},"b":"\\"id\\":1.000,\\\\","c":["id",{}],"id":1e0}', 'id', '1e0'],
    ['{"id":1,"id":2.0}', 'id', '2.0'],
    ['{"\\u0069d":1.0}', 'id', '1.0'],
    ['{"x":{"b":1},"a":{"b":1.0}}', 'a.b', '1.0'],
    ['{"a":{"b":"nested"},"a.b":"literal"}', 'a.b', 'literal'],
    ['{"a.b":{"c":"mixed"}}', 'a.b.c', 'mixed'],
    ['{"__proto__":"x"}', '__proto__', 'x'],
    ['{"id":"😀"}', 'id', '😀'],
  ])('finds in %s at %s the id %s', (json, field, id) => {
    expect(idOf(json, field)).toBe(id)
  })

  it.each(['id', 'a', 'b', 'constructor', '__proto__', 'c.length', 'constructor.name'])(
    'finds no id at %s',
    (field) => {
      expect(idOf('{"a":null,"b":"","c":[1]}', field)).toBeUndefined()
    },
  )

  it.each(['true', '[1]', '{}', '"\\ud800"'])('refuses the id %s', (value) => {
    expect(() => idOf(`{"id":${value}}`)).toThrow('the id field "id"')
  })

  it('limits an id in bytes', () => {
    const longest = 'é'.repeat(MAX_ID_BYTES / 2)
    expect(idOf(`{"id":"${longest}"}`)).toBe(longest)
    for (const id of [`"${longest}x"`, '1'.repeat(100_000)])
      expect(() => idOf(`{"id":${id}}`)).toThrow('limit of 512 bytes')
  })
})

describe('checkedJson', () => {
  it('writes what JSON.stringify writes', () => {
    const documents = fc.dictionary(fc.string(), fc.anything({ maxDepth: 3, withDate: true, withBoxedValues: true }))
    const property = fc.property(documents, (document) => checkedJson(document) === JSON.stringify(document))
    fc.assert(property, { seed: 3, numRuns: 200 })
  })

  it('keeps the digits of a BigInt', () => {
    expect(checkedJson({ id: 12345678901234567890n })).toBe('{"id":12345678901234567890}')
  })

  it.each([[null], [undefined], [[{}]], ['x'], [new Date(0)]])('refuses %j', (value) => {
    expect(() => checkedJson(value)).toThrow('a document must be an object')
  })

  it('refuses a cycle, but not an object used twice', () => {
    const shared: Record<string, unknown> = {}
    expect(checkedJson({ a: shared, b: shared })).toBe('{"a":{},"b":{}}')
    shared.parent = shared
    expect(() => checkedJson(shared)).toThrow('the field "parent" refers to an object that contains it')
  })

  it('refuses a Set rather than storing it empty', () => {
    expect(() => checkedJson({ tags: new Set(['a']) })).toThrow('the field "tags" is a Set')
  })
})
