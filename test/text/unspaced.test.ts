import { describe, expect, it } from 'vitest'
import { documentWords, fold, queryWords } from '../../src/text/index.js'
import { completions, finds, findsPhrase, highlighted, keystrokes, wordsOf } from './model.js'
import { SENTENCES } from './sentences.js'

describe.each(Object.entries(SENTENCES))('%s', (_language, marked) => {
  const sentences = marked.map((line) => ({
    text: line.replaceAll('|', ''),
    parts: line.split('|'),
    words: line.split('|').filter((part) => /[\p{L}\p{N}]/u.test(part)),
  }))

  it('finds every word inside a sentence, whole and half typed', () => {
    for (const { text, words } of sentences) {
      for (const word of words) {
        for (const typed of [...keystrokes(word), `${word} `]) expect(finds(typed, text), typed).toBe(true)
      }
    }
  })

  it('finds a sentence as a phrase while it is typed from any word on', () => {
    for (const { text, parts, words } of sentences) {
      for (const [index, part] of parts.entries()) {
        if (!words.includes(part)) continue
        for (const typed of keystrokes(parts.slice(index).join(''))) expect(findsPhrase(typed, text), typed).toBe(true)
      }
    }
  })

  it('finds a word in no sentence that lacks it', () => {
    for (const word of sentences.flatMap(({ words }) => words)) {
      for (const { text } of sentences) if (!text.includes(word)) expect(finds(word, text), word).toBe(false)
    }
  })

  it('offers at least nine words in ten whole after their first character', () => {
    const offered = sentences.flatMap(({ text, words }) =>
      words.map((word) => completions(word[0], text).includes(fold(word))),
    )
    expect(offered.filter(Boolean).length / offered.length).toBeGreaterThanOrEqual(0.9)
  })
})

describe('text without spaces', () => {
  it.each([
    ['大学', '我在北京大学学习', '我在北京[大学]学习'],
    ['人民共和国', '中华人民共和国的首都', '中华[人民共和国]的首都'],
    ['スマー', '新しいスマートフォン', '新しい[スマー]トフォン'],
    ['𠮷野', '東京の𠮷野家', '東京の[𠮷野]家'],
    ['ข้', 'ฉันชอบกินข้าวผัด', 'ฉันชอบกิน[ข้]าวผัด'],
  ])('highlights %s inside %s', (query, document, highlight) => {
    expect(highlighted(query, document)).toBe(highlight)
  })

  it('completes to each length up to the window', () => {
    expect(completions('北', '我在北京大学学习')).toEqual(['北', '北京', '北京大', '北京大学'])
  })

  it('does not complete a katakana word into the grammar after it', () => {
    expect(completions('タワ', '東京タワーに行く')).toEqual(['タワー'])
  })

  it('turns a long query into overlapping windows', () => {
    expect(wordsOf(queryWords('北京大学图书'))).toEqual(['北京大学', '京大学图', '大学图书'])
  })

  it('matches a phrase only in its order', () => {
    expect(findsPhrase('年通车 ok', '1968年通车 ok')).toBe(true)
    expect(findsPhrase('通车 1968', '1968年通车 ok')).toBe(false)
  })

  it('gives a repeated character once at a position', () => {
    expect(wordsOf(documentWords('哈哈哈'))).toEqual(['哈', '哈哈', '哈哈哈'])
  })

  it.each([
    ['ລາວ', 'ປະເທດລາວງາມ'],
    ['ខ្មែរ', 'ភាសាខ្មែរស្រួល'],
    ['စာ', 'မြန်မာစာပေ'],
  ])('finds %s in Lao, Khmer or Burmese', (word, text) => {
    for (const typed of [...keystrokes(word), `${word} `]) expect(finds(typed, text), typed).toBe(true)
  })
})
