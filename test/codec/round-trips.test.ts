import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { ByteReader, ByteWriter } from '../../dist/codec/bytes.js'
import { COLUMN_PADDING, readColumn, writeColumn } from '../../dist/codec/column.js'
import { numberKey, readNumber } from '../../dist/codec/keys.js'
import { decodeRecords, encodeRecords } from '../../dist/codec/log-record.js'
import { mergeVocabularies } from '../../dist/codec/merge-vocabularies.js'
import { PageWriter, pageLines } from '../../dist/codec/pages.js'
import { encodeRun, PostingSpace, RunReader } from '../../dist/codec/run.js'
import { decodeDeaths, decodeTable, encodeDeaths, encodeTable, RowsWriter } from '../../dist/codec/segment.js'
import { Vocabulary } from '../../dist/codec/vocabulary.js'
import { rankByMoveToFront, readSymbols, writeSymbols } from '../../dist/codec/zipf.js'

const holds = (...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns: 200 })

/** Below 2^30, of every length in bits. */
const anySize = fc.tuple(fc.nat(2 ** 30 - 1), fc.nat(30)).map(([value, shift]) => value >>> shift)
const text = fc.string({ unit: 'grapheme' })
const terms = fc.uniqueArray(
  fc.tuple(fc.string({ unit: fc.constantFrom('a', 'b', '\0', '\xf0'), minLength: 1, maxLength: 20 }), fc.nat(255)),
  { minLength: 1, maxLength: 40, selector: String },
)

const byTerm = (a, b) => (a[0] === b[0] ? a[1] - b[1] : a[0] < b[0] ? -1 : 1)

function vocabularyOf(list) {
  const vocabulary = new Vocabulary(list.length, list.map(([word]) => word).join('').length)
  for (const [word, field] of list.toSorted(byTerm)) vocabulary.push(Buffer.from(word, 'latin1'), 0, word.length, field)
  return vocabulary
}

const termsOf = (vocabulary) =>
  Array.from({ length: vocabulary.size }, (_, term) => [vocabulary.key(term), vocabulary.fields[term]])

function readerOf(writer) {
  writer.append(new Uint8Array(COLUMN_PADDING))
  return new ByteReader(writer.take())
}

describe('what is written reads back', () => {
  it('varints and text', () => {
    holds(fc.array(fc.tuple(fc.maxSafeNat(), text)), (pairs) => {
      const writer = new ByteWriter(1)
      for (const [number, string] of pairs) {
        writer.number(number)
        writer.text(string)
      }
      const reader = readerOf(writer)
      expect(pairs.map(() => [reader.number(), reader.text()])).toEqual(pairs)
    })
  })

  it('columns, one after another', () => {
    holds(
      fc.array(fc.array(fc.oneof(anySize, fc.constant(0), fc.nat(3)), { maxLength: 300, size: 'max' }), {
        maxLength: 3,
      }),
      (columns) => {
        const writer = new ByteWriter(1)
        for (const values of columns) writeColumn(writer, Int32Array.from(values), values.length)
        const reader = readerOf(writer)
        expect(columns.map((values) => [...readColumn(reader, values.length)])).toEqual(columns)
      },
    )
  })

  it('symbols by their Zipf ranks', () => {
    holds(fc.array(anySize, { maxLength: 500, size: 'max' }), fc.integer({ min: 1, max: 60 }), (values, alphabet) => {
      const symbols = values.map((value) => value % alphabet)
      const writer = new ByteWriter()
      writeSymbols(writer, Int32Array.from(symbols), symbols.length, alphabet)
      expect([...readSymbols(readerOf(writer), symbols.length, alphabet, new Int32Array(symbols.length))]).toEqual(
        symbols,
      )
    })
  })

  it('runs, with their positions', () => {
    const posting = fc.record({
      gap: fc.nat(5000),
      term: fc.nat(),
      first: anySize,
      gaps: fc.array(anySize, { maxLength: 4 }),
    })
    holds(terms, fc.array(posting, { minLength: 1, maxLength: 200, size: 'max' }), (list, drawn) => {
      let doc = 0
      const columns = {
        docs: drawn.map(({ gap }) => {
          doc += list.length === 1 ? gap + 1 : gap % 7 === 0 ? 0 : gap
          return doc
        }),
        terms: drawn.map(({ term }) => term % list.length),
        repeats: drawn.map(({ gaps }) => gaps.length),
        firstPositions: drawn.map(({ first }) => first),
        positionGaps: drawn.flatMap(({ gaps }) => gaps),
      }
      const arrays = Object.fromEntries(
        Object.entries(columns).map(([name, values]) => [name, Int32Array.from(values)]),
      )
      const { bytes, first, end } = encodeRun({ ...arrays, vocabulary: vocabularyOf(list), count: drawn.length })
      const decoded = new RunReader(bytes, first).decode(new PostingSpace(), true)
      expect([first, end, termsOf(decoded.vocabulary)]).toEqual([columns.docs[0], doc + 1, list.toSorted(byTerm)])
      for (const [name, values] of Object.entries(columns)) expect([...decoded[name]]).toEqual(values)
    })
  })

  it('pages of documents', () => {
    holds(
      fc.array(text.map((line) => line.replaceAll('\n', ''))),
      fc.integer({ min: 1, max: 60 }),
      (lines, pageBytes) => {
        const writer = new PageWriter(pageBytes)
        for (const line of lines) writer.add(line)
        expect([...pageLines(writer.take())]).toEqual(lines)
      },
    )
  })

  it('segment tables and deaths', () => {
    holds(fc.array(fc.tuple(text, fc.nat(255), fc.maxSafeNat())), (docs) => {
      const writer = new RowsWriter()
      for (const [id, length] of docs) writer.add(id, Uint8Array.of(length))
      const events = docs.map(([, , version], doc) => [doc * 3, version])
      const table = {
        rows: writer.take(),
        births: events,
        pages: { docs: [docs.length], bytes: [9], checksums: [2 ** 32 - 1] },
      }
      expect([decodeTable(encodeTable(table)), decodeDeaths(encodeDeaths(events))]).toEqual([table, events])
      expect(Buffer.from(table.rows.idBytes).toString()).toBe(docs.map(([id]) => id).join(''))
    })
  })

  it('log records', () => {
    const put = fc.record({ id: text.map((id) => id || undefined), json: text })
    holds(
      fc.array(fc.record({ version: fc.maxSafeNat(), puts: fc.array(put), deletes: fc.array(text) })),
      (records) => {
        expect(decodeRecords(encodeRecords(records))).toEqual(records)
      },
    )
  })

  it('numbers as keys, which sort as the numbers do', () => {
    const number = fc.double({ noNaN: true })
    holds(number, number, (a, b) => {
      expect(readNumber(Buffer.from(numberKey('', a), 'latin1'), 0)).toBe(a + 0)
      expect([numberKey('', a) < numberKey('', b), numberKey('', a) === numberKey('', b)]).toEqual([a < b, a === b])
    })
  })
})

describe('ranking by move-to-front', () => {
  it('orders symbols of like frequency as a literal move-to-front list ends up', () => {
    holds(
      fc.shuffledSubarray(
        [0, 1, 2, 3, 4, 5].flatMap((symbol) => Array(5).fill(symbol)),
        { minLength: 30 },
      ),
      (symbols) => {
        const list = symbols.reduce((front, symbol) => [symbol].concat(front.filter((other) => other !== symbol)), [])
        expect([...rankByMoveToFront(Int32Array.from(symbols), 30, 6)]).toEqual(list)
      },
    )
  })

  it('puts a far more frequent symbol first, though another came last', () => {
    expect([...rankByMoveToFront(Int32Array.from([...Array(40).fill(1), 0, 0, 0, 0]), 44, 2)]).toEqual([1, 0])
  })
})

it('merged vocabularies hold each term once, in order, and say where each went', () => {
  holds(fc.array(terms, { maxLength: 6 }), (lists) => {
    const { vocabulary, maps } = mergeVocabularies(lists.map(vocabularyOf))
    const merged = termsOf(vocabulary)
    expect(merged).toEqual([...new Map(lists.flat().map((term) => [String(term), term])).values()].sort(byTerm))
    expect(maps.map((map) => Array.from(map, (term) => merged[term]))).toEqual(
      lists.map((list) => list.toSorted(byTerm)),
    )
  })
})
