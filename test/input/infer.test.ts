import { expect, it } from 'vitest'
import { fieldPaths, inferSettings } from '../../src/input/index.js'

function sampleOf(make: (n: number) => Record<string, unknown>): Record<string, unknown>[] {
  return Array.from({ length: 200 }, (_, n) => make(n))
}

const products = sampleOf((n) => ({
  ID: n,
  'Product Name': `Mug number ${n}`,
  description: `A mug for tea, the ${n}th of its kind`,
  sku: `AB-${n}`,
  brand: { name: `Brand ${n % 5}` },
  tags: ['hot', `tag ${n % 7}`],
  image: `https://example.com/${n}`,
  seller_id: `s${n % 3}`,
  added: `2024-01-0${1 + (n % 9)}`,
  price: n / 4,
  inStock: n % 2 === 0,
  viewCount: n,
}))

it('weights the title and picks no facet for plain articles, even if they repeat', () => {
  const articles = sampleOf((n) => ({ id: String(n), title: `title ${n % 3}`, body: `text ${n % 2}` }))
  expect(inferSettings(articles, {})).toEqual({ id: 'id', search: { title: 3, body: 1 }, facets: [] })
})

it('searches text, facets categories, and leaves links, ids and dates alone', () => {
  expect(inferSettings(products, {})).toEqual({
    id: 'ID',
    search: { 'Product Name': 3, description: 1, sku: 1, 'brand.name': 1, tags: 1 },
    facets: ['tags', 'brand.name', 'inStock'],
    boost: 'viewCount',
  })
})

it('changes nothing that is given', () => {
  const given = { id: 'sku', search: { description: 2 }, facets: [], boost: 'price' }
  expect(inferSettings(products, given)).toEqual(given)
})

it('takes a short varied text as the title when no name says so', () => {
  const places = sampleOf((n) => ({ country: `Land ${n % 4}`, city: `Town ${n}`, rank: n }))
  expect(inferSettings(places, {})).toEqual({ id: 'id', search: { city: 3, country: 1 }, facets: ['country'] })
})

it('picks no id that repeats, is sometimes missing, or might repeat outside the sample', () => {
  const sample = sampleOf((n) => ({ user_id: n, ID: n % 199, uuid: n ? `u${n}` : null }))
  expect(inferSettings(sample, {}).id).toBe('id')
})

it('picks a leading key as the id only if the whole input proves it distinct', () => {
  const stock = sampleOf((n) => ({ sku: `AB-${n}`, name: 'Mug' }))
  expect(inferSettings(stock, {}, true)).toMatchObject({ id: 'sku', search: { sku: 1 } })
  expect(inferSettings(stock, {}).id).toBe('id')
  expect(inferSettings([...stock, stock[0]], {}, true).id).toBe('id')
})

it('searches at most 200 fields, the title among them', () => {
  const wide = { ...Object.fromEntries(Array.from({ length: 300 }, (_, n) => [`f${n}`, 'some text'])), title: 'Wide' }
  const { search } = inferSettings([wide], {})
  expect([Object.keys(search).length, search.title]).toEqual([200, 3])
})

it('searches every text field when the sample has none', () => {
  expect(inferSettings([], {})).toEqual({ id: 'id', search: { '*': 1 }, facets: [] })
})

it('treats __proto__ as an ordinary field', () => {
  expect(Object.keys(inferSettings([JSON.parse('{"title":"A b","__proto__":"c d"}')], {}).search)).toEqual([
    'title',
    '__proto__',
  ])
})

it('lists leaf paths through objects and arrays', () => {
  expect(
    fieldPaths([
      { a: { b: 1 }, c: [{ d: 'x' }] },
      { e: null, f: [] },
    ]),
  ).toEqual(['a.b', 'c.d', 'e', 'f'])
})
