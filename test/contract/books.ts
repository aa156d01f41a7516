export const SETTINGS = {
  id: 'id',
  search: { title: 3, body: 1, tags: 1 },
  facets: ['country', 'tags', 'author.name'],
  synonyms: [['nyc', 'new york']],
  history: { versions: 1000 },
}

const book = (id: number, title: string, body: string, country: string, year: number, more = {}): object => ({
  id: String(id),
  title,
  body,
  country,
  year,
  ...more,
})

export const BOOKS = [
  book(1, 'Index compression', 'Gaps make an index small', 'Germany', 1999, { tags: ['codes', 'classic'] }),
  book(2, 'Fast search', 'The compression of an index', 'Germany', 2006, { author: { name: 'A' } }),
  book(3, 'Compressed index', 'Blocks of words', 'France', 2011, { author: { name: 'B' } }),
  book(4, 'Zürich by night', 'A guide', 'Switzerland', 2020, { tags: ['travel'] }),
  book(5, 'New York', 'A longer guide with an index', 'Georgia', 2015, { tags: ['travel'] }),
  book(6, 'Guilds', 'Guile and gold', 'Germany', 1980),
]
