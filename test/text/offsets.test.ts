import { describe, expect, it } from 'vitest'
import { documentWords, fold, prefixEnd, queryWords } from '../../src/text/index.js'
import { highlighted, wordsOf } from './model.js'

describe('offsets', () => {
  it.each([
    ['stras', 'Straße', '[Straß]e'],
    ['o', 'Œuvre', '[Œ]uvre'],
    ['cafe', 'Cafe\u0301s', '[Cafe\u0301]s'],
    ['i', 'İzmir', '[İ]zmir'],
    ['bo', '𝐁𝐨𝐥𝐝', '[𝐁𝐨]𝐥𝐝'],
    ['piz', '🍕Pizza🍕', '🍕[Piz]za🍕'],
    ['home ', '👨‍👩‍👧home👍🏽', '👨‍👩‍👧[home]👍🏽'],
    ['love ', '❤️love❤️', '❤️[love]❤️'],
    ['1', '🇩🇪1️⃣', '🇩🇪[1️⃣]'],
    ['ह', 'हिन्दी', '[हि]न्दी'],
    ['हिन्', 'हिन्दीभाषी', '[हिन्दी]भाषी'],
    ['كت', 'كِتَاب', '[كِتَ]اب'],
    ['של', 'שָׁלוֹם', '[שָׁל]וֹם'],
    ['b', 'ﬃ ß ㍿ b', 'ﬃ ß ㍿ [b]'],
  ])('cover whole characters when %s matches %s', (query, document, highlight) => {
    expect(highlighted(query, document)).toBe(highlight)
  })

  it('cover the whole word when the prefix is not its own', () => {
    expect(prefixEnd('a Zürich b', documentWords('a Zürich b')[1], 'zue')).toBe(8)
  })

  it('cover nothing for an empty prefix', () => {
    expect(prefixEnd('a Zürich b', documentWords('a Zürich b')[1], '')).toBe(2)
  })

  it('treat a lone surrogate as a separator', () => {
    expect(documentWords('a\ud83db\udc00')).toEqual([
      { word: 'a', start: 0, end: 1, position: 0 },
      { word: 'b', start: 2, end: 3, position: 1 },
    ])
    expect(fold('A\ud83d')).toBe('a\ufffd')
  })

  it.each([
    ['x'.repeat(128), 'x'.repeat(128)],
    ['X'.repeat(129), 'x'.repeat(128)],
    [`a${'я'.repeat(100)}`, `a${'я'.repeat(63)}`],
    [`a${'𐐨'.repeat(40)}`, `a${'𐐨'.repeat(31)}`],
  ])('span all of a long word, though it is cut between characters (%#)', (long, cut) => {
    expect(documentWords(`${long} `)).toEqual([{ word: cut, start: 0, end: long.length, position: 0 }])
    expect(wordsOf(queryWords(long))).toEqual([cut])
  })
})
