import { describe, expect, it } from 'vitest'
import { World } from '../model/draw.js'
import { indexWith } from '../support/database.js'

async function firstHit(document, q, parameters = {}, settings = {}) {
  const index = await indexWith([document], settings)
  return (await index.search({ q, highlight: true, ...parameters })).hits[0]
}

/** What the model marks: in each value, each whole query word, and the typed part of each completion. */
function markByHand(document, words, prefix) {
  const values = [
    ['title', document.title],
    ['body', document.body ?? ''],
    ...(document.tags ?? []).map((tag, at) => [`tags.${at}`, tag]),
  ]
  const spansIn = (text) =>
    [...text.replaceAll('é', 'e').toLowerCase().matchAll(/\w+/g)].flatMap(({ 0: word, index }) =>
      words.includes(word)
        ? [[index, index + word.length]]
        : word.startsWith(prefix)
          ? [[index, index + prefix.length]]
          : [],
    )
  return Object.fromEntries(values.map(([name, text]) => [name, spansIn(text)]).filter(([, spans]) => spans.length > 0))
}

describe('highlights', () => {
  it('equal the brute-force model, and the snippet is a stretch of its field with the same marks', async () => {
    const world = new World(11)
    const index = await indexWith(world.documents(150, 150), { search: { title: 2, body: 1, tags: 1 } })
    let compared = 0
    for (let asked = 0; asked < 150; asked++) {
      const [words, prefix] = [world.list(0, 2, () => world.word()), world.word().slice(0, 2)]
      for (const { document, highlights, snippet } of (
        await index.search({ q: [...words, prefix].join(' '), highlight: true, typos: 'off' })
      ).hits) {
        expect(highlights).toEqual(markByHand(document, words, prefix))
        const { field, text, start } = snippet
        expect(
          field
            .split('.')
            .reduce((value, name) => value[name], document)
            .slice(start, start + text.length),
        ).toBe(text)
        expect(snippet.highlights.map((span) => span.map((offset) => offset + start))).toEqual(
          highlights[field].filter(([from]) => from >= start && from < start + text.length),
        )
        compared++
      }
    }
    expect(compared).toBeGreaterThan(500)
  })

  it('name nested values and array items, in UTF-16 offsets', async () => {
    const hit = await firstHit({ authors: [{ name: 'x' }, { name: '😀 Café' }], tags: ['a', 'cafe'] }, 'cafe')
    expect(hit.highlights).toEqual({ 'authors.1.name': [[3, 7]], 'tags.1': [[0, 4]] })
  })

  it("mark a phrase's words only within it, and nothing negated or in another field", async () => {
    expect((await firstHit({ title: 'york new york new' }, '"new york"')).highlights).toEqual({
      title: [
        [5, 8],
        [9, 13],
      ],
    })
    expect((await firstHit({ title: 'a b', name: 'a' }, 'title:a -(b c)', { syntax: 'advanced' })).highlights).toEqual({
      title: [[0, 1]],
    })
  })

  it('mark what matched through a typo or a synonym', async () => {
    expect((await firstHit({ title: 'old mountain' }, 'muontain')).highlights).toEqual({ title: [[4, 12]] })
    expect(
      (await firstHit({ title: 'in New York' }, 'nyc', {}, { synonyms: [['nyc', 'new york']] })).highlights,
    ).toEqual({
      title: [
        [3, 6],
        [7, 11],
      ],
    })
  })

  it('give as the snippet the passage of a long field with the most query words, cut between words', async () => {
    const filler = 'lorem ipsum '.repeat(40)
    const { snippet, document } = await firstHit(
      { title: 'red', body: `red red red ${filler}a red <b>wine</b> ${filler}wine` },
      'red wine',
      { fields: ['title'] },
    )
    expect(document).toEqual({ title: 'red' })
    expect(snippet.text).toMatch(/^(lorem |ipsum )+a red <b>wine<\/b>( lorem| ipsum)+$/)
    expect([
      snippet.field,
      snippet.text.length <= 160,
      snippet.highlights.map((span) => snippet.text.slice(...span)),
    ]).toEqual(['body', true, ['red', 'wine']])
  })
})
