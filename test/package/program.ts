// A user's program. The package test compiles and runs it where Halfword is installed.
import { type CompleteResult, createApp, HalfwordError, open } from 'halfword'

interface Book {
  id: string
  title: string
  year: number
}

const db = await open('./library-data', { workers: 2 })
await db.createIndex('books', { search: { title: 3 }, facets: ['year'] })
const books = db.index<Book>('books')
await books.load([{ id: '1', title: 'Managing Gigabytes', year: 1999 }])
await books.patch('1', { year: 1994 })
const answer: CompleteResult<Book> = await books.complete({ q: 'managing gig' })
const year: number = answer.hits[0].document.year
const { status } = await createApp(db).request('/indexes/books/search?facets=year')
const code = await books.facet('title').catch((error) => error instanceof HalfwordError && error.code)
await db.close()
console.log(JSON.stringify([answer.completions[0].text, year, status, code]))

export function mistakes(): void {
  // @ts-expect-error A book has no such field.
  void answer.hits[0].document.author
  // @ts-expect-error There is no such mode.
  void books.search({ typos: 'sometimes' })
}
