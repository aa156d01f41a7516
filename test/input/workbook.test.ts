import { expect, it } from 'vitest'
import { readAll, SourceReader } from '../../src/input/index.js'
import { documentsOf, newFile, prepare, read } from './helpers.js'
import { type Cell, STYLE, styled, workbook, zip } from './workbook-writer.js'

const rows: Cell[][] = [
  ['id', 'name', 'price'],
  ['007', 'Tea & "cake",\nhot', 0.1 + 0.2],
  ['008', null, 1.234],
]
const products = [
  { id: '007', name: 'Tea & "cake",\nhot', price: 0.3 },
  { id: '008', price: 1.234 },
]
const data = { name: 'Data', rows }

it('reads a sheet as a table, from a file or a body', async () => {
  expect(await documentsOf('a.xlsx', workbook([data]))).toEqual(products)
  expect((await readAll(workbook([data]), 'body')).map(({ document }) => document)).toEqual(products)
})

it('finds a table below a title and beside an empty column', async () => {
  const moved = [['Prices'], [], ...rows.map((row) => [null, ...row])]
  expect(await documentsOf('a.xlsx', workbook([{ name: 'Data', rows: moved }]))).toEqual(products)
})

it('keeps a remark beside the table', async () => {
  const remarked = [...rows, ['009', 'Jam', 2, null, 'ask Ada']]
  const documents = await documentsOf('a.xlsx', workbook([{ name: 'Data', rows: remarked }]))
  expect(documents).toEqual([...products, { id: '009', name: 'Jam', price: 2, column5: 'ask Ada' }])
})

it.each<[Cell, unknown]>([
  [styled(45306, STYLE.date), '2024-01-15'],
  [styled(45306.75, STYLE.dateTime), '2024-01-15T18:00:00'],
  [styled(0.5, STYLE.time), '12:00:00'],
  [styled(501, STYLE.zipCode), '00501'],
  [styled(3, STYLE.days), 3],
  [true, true],
  ['a_x000D_b', 'a\nb'],
  [{ xml: 't="str"><f>A1&amp;B1</f><v>sum</v>' }, 'sum'],
  [{ xml: 't="inlineStr"><is><r><t>東</t></r><r><t>京</t></r><rPh><t>とう</t></rPh></is>' }, '東京'],
])('reads the cell %j as %j', async (cell, value) => {
  const sheet = {
    name: 'Data',
    rows: [
      ['k', 'v'],
      ['x', cell],
    ],
  }
  expect(await documentsOf('a.xlsx', workbook([sheet]))).toEqual([{ k: 'x', v: value }])
})

it('reads decimal commas typed as text without misreading the number cells', async () => {
  const sheet = {
    name: 'Data',
    rows: [
      ['a', 'b', 'c'],
      ['12,5', '421.878', 1.234],
    ],
  }
  expect(await documentsOf('a.xlsx', workbook([sheet]))).toEqual([{ a: 12.5, b: 421878, c: 1.234 }])
})

it('counts dates from 1904 where the workbook does', async () => {
  const sheet = { name: 'Data', rows: [['day'], [styled(45306 - 1462, STYLE.date)]] }
  expect(await documentsOf('a.xlsx', workbook([sheet], true))).toEqual([{ day: '2024-01-15' }])
})

it('passes over notes and hidden sheets, and says so', async () => {
  const sheets = [{ name: 'Notes', rows: [['Read me']] }, { name: 'Old', rows: [...rows, ...rows], hidden: true }, data]
  const { documents, notes } = await read('a.xlsx', workbook(sheets))
  expect(documents).toEqual(products)
  expect(notes).toContain('read the sheet "Data", not "Notes"')
})

it('asks for --sheet when a later sheet holds a larger table', async () => {
  const bytes = workbook([{ name: 'Summary', rows: rows.slice(0, 2) }, data])
  await expect(read('a.xlsx', bytes)).rejects.toThrow('"Summary", "Data"; choose one with --sheet')
  for (const sheet of ['data', '2']) expect(await documentsOf('a.xlsx', bytes, { sheet })).toEqual(products)
  await expect(read('a.xlsx', bytes, { sheet: 'Other' })).rejects.toThrow('its sheets are "Summary", "Data"')
})

it('names places by the rows of the sheet', async () => {
  const source = await prepare(newFile('a.xlsx', workbook([{ name: 'Data', rows: [rows[0], rows[1], [], rows[2]] }])))
  const reader = new SourceReader(source)
  const offsets: number[] = []
  reader.read(0, source.size, (_document, _json, offset) => offsets.push(offset), expect.fail)
  expect(reader.locate(offsets)).toEqual([`${source.name} row 2`, `${source.name} row 4`])
  reader.close()
})

it('refuses a workbook that is cut short, and other archives', async () => {
  await expect(read('a.xlsx', workbook([data]).subarray(0, 300))).rejects.toThrow('is a damaged workbook')
  await expect(read('a.zip', zip({ 'a.csv': 'a,b' }))).rejects.toThrow('is a zip archive, not an xlsx workbook')
})

it('refuses a workbook that unpacks past maxBytes', async () => {
  const bytes = workbook([{ name: 'Data', rows: [['k'], ['x'.repeat(1_000_000)]] }])
  await expect(read('a.xlsx', bytes, { maxBytes: 100_000 })).rejects.toMatchObject({ code: 'too_large' })
})
