import { describe, expect, it } from 'vitest'
import { composeHangul } from '../../src/text/hangul.js'
import { fold, queryWords } from '../../src/text/index.js'
import { completions, finds, highlighted, keystrokes, wordsOf } from './model.js'

describe('folding', () => {
  it.each([
    ['Zürich', 'zurich'],
    ['Zu\u0308rich', 'zurich'],
    ['Ｔｏｋｙｏ２０', 'tokyo20'],
    ['Straße', 'strasse'],
    ['STRAẞE', 'strasse'],
    ['Œuvre', 'oeuvre'],
    ['Ærø', 'aero'],
    ['Łódź', 'lodz'],
    ['İstanbul', 'istanbul'],
    ['Diyarbakır', 'diyarbakir'],
    ['Οδός', 'οδοσ'],
    ['ΟΔΟΣ', 'οδοσ'],
    ['Đường', 'duong'],
    ['Ёлка', 'елка'],
    ['Чаи\u0306', 'чай'],
    ['oﬃce', 'office'],
    ['𝐁𝐨𝐥𝐝', 'bold'],
    ['hy\u00adphen', 'hyphen'],
    ['ｶﾞｽ', 'ガス'],
    ['か\u3099', 'が'],
    ['أَحْمَد', 'احمد'],
    ['كتـــاب', 'كتاب'],
    ['٢٠٢٤', '2024'],
    ['שָׁלוֹם', 'שלומ'],
    ['น\u0e4d\u0e49\u0e32', 'น้ำ'],
  ])('finds, completes and highlights %s as %s', (spelling, folded) => {
    expect(fold(spelling)).toBe(folded)
    expect(finds(`${spelling} `, folded)).toBe(true)
    for (const typed of keystrokes(folded)) expect(completions(typed, `- ${spelling} -`)).toContain(folded)
    expect(highlighted(`${folded} `, `- ${spelling} -`)).toBe(`- [${spelling}] -`)
  })

  it.each([
    ['काम', 'कम'],
    ['हिन्दी', 'हनद'],
    ['ป่า', 'ปา'],
    ['ガス', 'カス'],
    ['мой', 'мои'],
  ])('keeps %s apart from %s, as its marks are part of its letters', (marked, bare) => {
    expect(fold(marked)).toBe(marked)
    expect(finds(`${bare} `, marked)).toBe(false)
  })

  it('leaves spaces and punctuation in place', () => {
    expect(fold('Ça va, Jürgen? 🙂')).toBe('ca va, jurgen? 🙂')
  })

  it('does not run symbols and fractions into the word before them', () => {
    expect(wordsOf(queryWords('Java™ 1½'))).toEqual(['java', '1', '1', '2'])
  })

  it('parts words at a zero-width space only in scripts that use spaces', () => {
    expect(wordsOf(queryWords('one\u200btwo ไป\u200bมา'))).toEqual(['one', 'two', 'ไปมา'])
  })

  it('finds a Persian word whether its half space is typed, left out or typed as a space', () => {
    for (const gap of ['\u200c', '', ' ']) expect(finds(`می${gap}خواهم `, 'می\u200cخواهم')).toBe(true)
  })
})

describe('Korean', () => {
  it.each([
    ['서울', ['ㅅ', '서', '성', '서우', '서울']],
    ['과일', ['ㄱ', '고', '과', '광', '과이', '과일']],
    ['달걀', ['ㄷ', '다', '달', '닭', '달갸', '달걀']],
  ])('finds %s in every state of the input method', (word, states) => {
    for (const typed of states) expect(completions(typed, `오늘 ${word} 뉴스`)).toEqual([fold(word)])
  })

  it('highlights whole syllables, composed or not', () => {
    expect(highlighted('성', '서울시')).toBe('[서울]시')
    expect(highlighted('성', '서울시'.normalize('NFD'))).toBe('[서울]시'.normalize('NFD'))
  })

  it('puts every syllable back together for display', () => {
    const syllables = Array.from({ length: 11172 }, (_, index) => String.fromCharCode(0xac00 + index))
    const text = `${syllables.join('')} ${syllables.reverse().join('')} ㅋㅋ abc`
    expect(composeHangul(fold(text))).toBe(text)
  })
})
