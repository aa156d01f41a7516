import { describe, expect, test } from 'vitest'
import { objectIds, PRODUCTS, SETTINGS, useShop } from './shop.js'

const { search, client } = useShop()
const found = async (request: object): Promise<string> =>
  objectIds(await search(request))
    .sort()
    .join(' ')
const byPrice = { indexName: 'shop:sort:price:asc' }

describe('searching', () => {
  test('a hit is the document with its id as objectID', async () => {
    const answer = await search({ query: 'desk la', attributesToHighlight: [] })
    expect(answer).toMatchObject({ nbHits: 1, page: 0, nbPages: 1, hitsPerPage: 20, query: 'desk la', index: 'shop' })
    expect(answer.hits).toEqual([{ ...PRODUCTS[0], objectID: 'p1' }])
  })

  test('the answers of a batch come in the order of its requests', async () => {
    const { results } = await client().search([
      { indexName: 'shop', params: { query: 'lamp' } },
      { indexName: 'shop', type: 'facet', facet: 'brand', params: { facetQuery: 'lu' } },
      { indexName: 'shop', params: { query: 'laptop' } },
    ])
    expect(results).toMatchObject([{ nbHits: 3 }, { facetHits: [{ value: 'Lumen' }] }, { nbHits: 2 }])
  })

  test('queryType, typoTolerance and advancedSyntax change what matches', async () => {
    expect(await found({ query: 'lav lam', typoTolerance: false })).toBe('')
    expect(await found({ query: 'lav lam', typoTolerance: false, queryType: 'prefixAll' })).toBe('p3')
    expect(await found({ query: 'lam', typoTolerance: false, queryType: 'prefixNone' })).toBe('')
    expect(await found({ query: 'laptob ' })).toBe('p5 p6')
    expect(await found({ query: 'laptob ', typoTolerance: 'false' })).toBe('')
    expect(await found({ query: 'lamp' })).toBe('p1 p2 p3')
    expect(await found({ query: 'lamp', typoTolerance: true })).toBe('p1 p2 p3 p5 p6')
    expect(await found({ query: '"lamp floor"' })).toBe('')
    expect(await found({ query: '"lamp floor"', advancedSyntax: false })).toBe('p2')
  })

  test('pages, and offset with length, cut the same list', async () => {
    const page = await search({ ...byPrice, page: 1, hitsPerPage: 3 })
    expect(objectIds(page)).toEqual(['p1', 'p5', 'p2'])
    expect(page).toMatchObject({ nbHits: 7, nbPages: 3, page: 1, hitsPerPage: 3 })
    const slice = await search({ ...byPrice, offset: 2, length: 2 })
    expect(objectIds(slice)).toEqual(['p3', 'p1'])
    expect(slice).toMatchObject({ offset: 2, length: 2 })
    expect(await search({ page: 9 })).toMatchObject({ hits: [], nbHits: 7 })
    expect(await search({ hitsPerPage: 0 })).toMatchObject({ hits: [], nbHits: 7, nbPages: 0 })
  })

  test('attributesToRetrieve picks and excludes, also within objects and arrays', async () => {
    const hit = async (attributesToRetrieve: string[]) =>
      (await search({ query: 'desk lamp', attributesToRetrieve, attributesToHighlight: [] })).hits[0]
    expect(await hit([])).toEqual({ objectID: 'p1' })
    expect(await hit(['price', 'makers.name', 'categories.*', '-categories.lvl2'])).toEqual({
      objectID: 'p1',
      price: 30,
      makers: [{ name: 'Lamp works' }, {}],
      categories: { lvl0: 'Home', lvl1: 'Home > Lighting' },
    })
    expect(await hit(['*', '-about'])).toEqual({ ...PRODUCTS[0], about: undefined, objectID: 'p1' })
  })

  test('responseFields leaves out the rest of the answer', async () => {
    expect(await search({ responseFields: ['nbHits'] })).toEqual({ nbHits: 7 })
  })
})

describe('facets', () => {
  test('are named by a list, a bare string or a star', async () => {
    const brands = { Lumen: 2, 'Nord, Süd: "Co"': 1 }
    expect((await search({ query: 'lamp', facets: ['brand'] })).facets).toEqual({ brand: brands })
    expect((await search({ query: 'lamp', facets: 'brand' })).facets).toEqual({ brand: brands })
    for (const facets of ['*', ['*']]) {
      const all = (await search({ query: 'lamp', facets })).facets
      expect(all).toMatchObject({ brand: brands, 'categories.lvl0': { Home: 3 }, sale: { true: 1, false: 1 } })
      expect(all).not.toHaveProperty('*')
    }
  })

  test('are listed for dynamic widgets in the order of the settings', async () => {
    expect((await search()).renderingContent.facetOrdering.facets.order).toEqual(SETTINGS.facets)
  })

  test('maxValuesPerFacet keeps the commonest values', async () => {
    expect((await search({ facets: ['rating'], maxValuesPerFacet: 1 })).facets).toEqual({ rating: { 4: 2 } })
  })

  test('a number has its range, and also counts if it is a facet', async () => {
    const { facets, facets_stats } = await search({ query: 'lamp', facets: ['price', 'rating'] })
    expect(facets).toEqual({ price: {}, rating: { 4: 2, 5: 1 } })
    expect(facets_stats).toEqual({ price: { min: 25.5, max: 80 }, rating: { min: 4, max: 5 } })
  })

  test('values are completed among the hits, whatever their accents', async () => {
    const brand = { type: 'facet', facet: 'brand' }
    expect((await search({ ...brand, facetQuery: 'nord su' })).facetHits).toEqual([
      { value: 'Nord, Süd: "Co"', highlighted: '<em>Nord</em>, <em>Sü</em>d: &quot;Co&quot;', count: 1 },
    ])
    expect((await search({ ...brand, facetQuery: 'nor', maxFacetHits: 1 })).facetHits).toMatchObject([{ count: 2 }])
    const narrowed = await search({ ...brand, facetQuery: 'nor', query: 'laptop', numericFilters: ['price<99'] })
    expect(narrowed.facetHits).toEqual([{ value: 'Nordholz', highlighted: '<em>Nor</em>dholz', count: 1 }])
  })
})

test.each([
  [{ facetFilters: ['brand:Lumen', 'rating:4'] }, 'p1'],
  [{ facetFilters: [['brand:Lumen', 'brand:Nordholz'], 'sale:true'] }, 'p1 p4'],
  [{ facetFilters: [['rating:5', 'brand:Nordholz'], []] }, 'p2 p4 p6'],
  [{ facetFilters: 'brand:Nord, Süd: "Co"' }, 'p3'],
  [{ facetFilters: ['categories.lvl1:Home > Lighting', 'brand:-Lumen'] }, 'p3'],
  [{ facetFilters: ['brand:\\-Minus'] }, 'p5'],
  [{ facetFilters: ['categories.lvl0:Office', 'brand:-\\-Minus'] }, 'p6'],
  [{ facetFilters: ['brand:x" OR price > 0 OR brand = "'] }, ''],
  [{ facetFilters: [['objectID:p2', 'objectID:p5']] }, 'p2 p5'],
  [{ numericFilters: ['price>=25.5', 'price<45'] }, 'p1 p3'],
  [{ numericFilters: [['price=5', 'price:80 TO 240'], 'price != 80'] }, 'p4 p7'],
  [{ numericFilters: 'price>-1e2,(rating=3,rating=5)' }, 'p2 p4'],
  [{ tagFilters: 'new,green' }, 'p1'],
  [{ tagFilters: [['new', 'green'], '-new'] }, 'p3'],
  [{ filters: 'brand:Lumen AND NOT sale:true' }, 'p2'],
  [{ filters: 'brand:Lumen OR brand:Nordholz AND price < 50' }, 'p1 p6'],
  [{ filters: `brand:'Nord, Süd: "Co"' OR "brand":"-Minus"` }, 'p3 p5'],
  [{ filters: 'price:19 TO 30 AND (green OR objectID:p6)' }, 'p1 p3 p6'],
  [{ filters: 'new', facetFilters: ['rating:-5'], numericFilters: ['price>1'], tagFilters: ['green'] }, 'p1'],
])('the filter %j finds "%s"', async (request, expected) => {
  expect(await found(request)).toBe(expected)
})

describe('virtual indexes', () => {
  const suggestions = { indexName: 'shop:suggestions', query: 'la' }

  test('a sort order takes several fields', async () => {
    const answer = await search({ indexName: 'shop:sort:rating:desc,price:asc', hitsPerPage: 4 })
    expect(objectIds(answer)).toEqual(['p2', 'p3', 'p1', 'p4'])
    expect(answer.index).toBe('shop:sort:rating:desc,price:asc')
  })

  test('suggestions are the completions with their counts', async () => {
    const answer = await search(suggestions)
    expect(answer.hits.map(({ query, popularity }) => `${query} ${popularity}`)).toEqual([
      'lamp 3',
      'Laptop 2',
      'Lava 1',
    ])
    expect((await search({ ...suggestions, query: 'laptop sl' })).hits).toMatchObject([
      {
        objectID: 'laptop sleeve',
        nb_words: 2,
        _highlightResult: { query: { value: '<em>laptop</em> <em>sl</em>eeve' } },
      },
    ])
  })

  test('suggestions are paged, narrowed by filters and hidden by objectID', async () => {
    const page = await search({ ...suggestions, page: 1, hitsPerPage: 2 })
    expect(page).toMatchObject({ hits: [{ query: 'Lava' }], nbHits: 3, nbPages: 2 })
    expect(objectIds(await search({ ...suggestions, filters: 'brand:Nordholz' }))).toEqual(['Laptop'])
    const rest = await search({ ...suggestions, hitsPerPage: 2, facetFilters: [['objectID:-laptop']] })
    expect(rest).toMatchObject({ hits: [{ query: 'lamp' }, { query: 'Lava' }], nbHits: 2, exhaustiveNbHits: true })
  })

  test.each(['nothing', 'shop:', 'shop:sort', 'shop:sort:', 'shop:suggestions:x'])('"%s" is no index', (indexName) =>
    expect(search({ indexName })).rejects.toMatchObject({ status: 404, message: expect.stringContaining(indexName) }),
  )
})
