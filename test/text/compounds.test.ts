import { describe, expect, it } from 'vitest'
import { documentWords, queryWords } from '../../src/text/index.js'
import { completions, finds, findsPhrase, highlighted, keystrokes, wordsOf } from './model.js'

describe('compounds', () => {
  it.each([
    ['wi fi', 'Wi-Fi', 'fi', '[Wi]-[Fi]'],
    ['wifi', 'Wi-Fi', 'wifi', '[Wi-Fi]'],
    ['wif', 'Wi\u2011Fi', 'wifi', '[Wi\u2011F]i'],
    ['oneil', "O'Neil", 'oneil', "[O'Neil]"],
    ['oneil', 'O’Neil', 'oneil', '[O’Neil]'],
    ['o’neil', "O'Neil", 'neil', "[O]'[Neil]"],
    ['node', 'Node.js', 'node', '[Node].js'],
    ['nodejs', 'Node.js', 'nodejs', '[Node.js]'],
    ['ab12', 'AB-1200/X', 'ab1200x', '[AB-12]00/X'],
    ['att', 'AT&T', 'att', '[AT&T]'],
    ['sainteti', 'Saint-Étienne', 'saintetienne', '[Saint-Éti]enne'],
    ['97831', '978-3-16-148410-0', '9783161484100', '[978-3-1]6-148410-0'],
  ])('lets %s find, complete and highlight %s', (query, document, completion, highlight) => {
    expect(finds(query, document)).toBe(true)
    expect(completions(query, document)).toContain(completion)
    expect(highlighted(query, document)).toBe(highlight)
  })

  it.each(['wi-fi', "o'neil", 'node.js', 'AB-1200/X', 'c++', 'c#', '3.14', 'notepad++'])(
    'finds %s after each of its keystrokes',
    (text) => {
      for (const typed of keystrokes(text)) expect(finds(typed, `see ${text}.`), typed).toBe(true)
    },
  )

  it('gives a document the joined form at the position of the first part', () => {
    expect(documentWords('Wi-Fi on')).toEqual([
      { word: 'wi', start: 0, end: 2, position: 0 },
      { word: 'wifi', start: 0, end: 5, position: 0 },
      { word: 'fi', start: 3, end: 5, position: 1 },
      { word: 'on', start: 6, end: 8, position: 2 },
    ])
    expect(findsPhrase('free wi fi here', 'Free Wi-Fi here')).toBe(true)
  })

  it('gives a query only the parts', () => {
    expect(wordsOf(queryWords('AB-1200/X'))).toEqual(['ab', '1200', 'x'])
  })

  it('ends the word at a trailing joiner', () => {
    expect(queryWords('wi-')).toEqual([{ word: 'wi', start: 0, end: 2, position: 0 }])
  })

  it.each([
    '3.14',
    '1/2',
    '10-20',
    'wait--what',
    'https://example.com/a',
    '/usr/bin',
    'a-b-c-d-e-f',
    `${'a'.repeat(24)}-${'b'.repeat(25)}`,
  ])('gives %s no joined form', (text) => {
    expect(documentWords(text)).toEqual(queryWords(text))
  })
})

describe('signs', () => {
  it('keeps c, c++ and c# distinct', () => {
    const languages = ['C', 'C++', 'C#']
    for (const query of languages) expect(languages.filter((name) => finds(`${query} `, name))).toEqual([query])
  })

  it('suggests all three for c, and c++ for c+', () => {
    expect(completions('c', 'C/C++, C#')).toEqual(['c', 'c#', 'c++'])
    expect(completions('c+', 'C/C++, C#')).toEqual(['c++'])
  })

  it('highlights the signs with their letter', () => {
    expect(highlighted('c++', 'C, C++11, C#')).toBe('C, [C++]11, C#')
  })

  it('takes no operator or brand sign into a word', () => {
    expect(wordsOf(documentWords('a+b x+1 5+ Disney+ A+'))).toEqual(['a', 'b', 'x', '1', '5', 'disney', 'a+'])
  })
})
