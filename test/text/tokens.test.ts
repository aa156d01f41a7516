import { describe, expect, it } from 'vitest'
import { documentWords, hashBytes, Tokens } from '../../src/text/index.js'
import { wordsOf } from './model.js'

function lastWord({ bytes, starts, ends, count }: Tokens): string {
  return Buffer.from(bytes.subarray(starts[count - 1], ends[count - 1])).toString()
}

describe('Tokens', () => {
  it.each(['', ' ', '\0\t\n', '?! -- ++', '🙂👍🏽', '\u0301'])('holds nothing after %j', (text) => {
    const tokens = new Tokens()
    tokens.tokenise('earlier words')
    tokens.tokenise(text)
    expect([tokens.count, tokens.length]).toEqual([0, 0])
  })

  it.each([
    ['plain words', 'ab ', 200_001, 200_001],
    ['compounds', 'a-b ', 600_001, 400_001],
    ['one endless compound', 'a-', 200_001, 200_001],
    ['characters that expand', 'ﷺ ', 800_001, 800_001],
    ['one run of Chinese', '天地', 1_599_992, 399_998],
    ['a pile of marks', '\u0301\u0323', 1, 1],
  ])('grows to hold a huge text of %s, and then takes a short one', (_name, piece, count, length) => {
    const tokens = new Tokens()
    tokens.tokenise(`${piece.repeat(200_000)} End`)
    expect([tokens.count, tokens.length, lastWord(tokens)]).toEqual([count, length, 'end'])
    tokens.tokenise('Café')
    expect([tokens.count, lastWord(tokens)]).toEqual([1, 'cafe'])
  })

  it('lets go of the memory that a huge text needed', () => {
    const tokens = new Tokens()
    tokens.tokenise('a '.repeat(2_000_000))
    tokens.tokenise('a')
    expect(tokens.bytes.length + tokens.starts.length).toBeLessThan(100_000)
  })

  it('keeps its tokens while other text is analysed', () => {
    const tokens = new Tokens()
    tokens.tokenise('mine')
    new Tokens().tokenise('other')
    documentWords('other')
    expect(lastWord(tokens)).toBe('mine')
  })

  it('takes constructor and __proto__ for ordinary words', () => {
    expect(wordsOf(documentWords('constructor __proto__'))).toEqual(['constructor', 'proto'])
  })

  it('hashes with FNV-1a', () => {
    expect(hashBytes(Buffer.from(' foobar '), 1, 7) >>> 0).toBe(0xbf9cf968)
  })
})
