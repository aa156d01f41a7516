import { posix } from 'node:path'
import { HalfwordError } from '../../errors.js'
import { COMMA } from '../bytes.js'
import { readOnce } from '../content.js'
import type { Preparation } from '../prepare-content.js'
import type { Content } from '../source.js'
import { limited } from '../spool.js'
import { firstRows } from '../table/first-rows.js'
import { listed, messageOf, quoted } from '../wording.js'
import { Archive } from './archive.js'
import { readCellFormats } from './cell-formats.js'
import { readSharedStrings } from './shared-strings.js'
import { sheetCsv } from './sheet.js'

interface Sheet {
  name: string
  part: string
  isHidden: boolean
}

export interface ConvertedSheet {
  csv: Content
  width: number
}

const WORKBOOK_PART = 'xl/workbook.xml'

/** The workbook's table as CSV. */
export async function sheetAsCsv(
  name: string,
  content: Content,
  preparation: Preparation,
  notes: string[],
): Promise<ConvertedSheet> {
  let archive: Archive | undefined
  try {
    archive = await Archive.open(content, name, preparation.maxBytes)
    if (archive.has(WORKBOOK_PART)) return await convert(name, archive, preparation, notes)
    throw new HalfwordError(
      'invalid_input',
      `${name} is a zip archive, not an xlsx workbook; unpack it or save it as xlsx`,
    )
  } catch (error) {
    if (error instanceof HalfwordError || (error as NodeJS.ErrnoException).syscall) throw error
    throw new HalfwordError('invalid_input', `${name} is a damaged workbook (${messageOf(error)})`, { cause: error })
  } finally {
    archive?.close()
  }
}

async function convert(
  name: string,
  archive: Archive,
  preparation: Preparation,
  notes: string[],
): Promise<ConvertedSheet> {
  const { spool, maxBytes, sheet: wanted } = preparation
  const { sheets, is1904, parts } = await readOutline(archive)
  const candidates =
    wanted === undefined ? sheets.filter(({ isHidden }) => !isHidden) : [findSheet(name, sheets, wanted)]
  const formats = await readCellFormats(archive, parts.get('styles'))
  const strings = await readSharedStrings(archive, parts.get('sharedStrings'), spool)
  try {
    const converted: (ConvertedSheet & { sheet: Sheet })[] = []
    for (const sheet of candidates) {
      const extent = { width: 1 }
      const rows = sheetCsv(archive, sheet.part, { strings, formats, is1904 }, extent)
      const csv = await spool(limited(rows, name, maxBytes))
      converted.push({ sheet, csv, width: extent.width })
    }
    const tables = converted.filter(({ csv }) => isTable(csv))
    const [chosen] = tables.length > 0 ? tables : converted.sort((a, b) => b.csv.size - a.csv.size)
    if (!chosen) throw new HalfwordError('invalid_input', `${name} has no visible sheet; name one with --sheet`)
    if (tables.length > 1 && tables.some(({ csv }) => csv.size > chosen.csv.size)) {
      const names = listed(tables.map(({ sheet }) => sheet.name))
      throw new HalfwordError('invalid_input', `${name} has tables on the sheets ${names}; choose one with --sheet`)
    }
    const others = candidates.filter((sheet) => sheet !== chosen.sheet).map((sheet) => sheet.name)
    if (others.length > 0) notes.push(`read the sheet ${quoted(chosen.sheet.name)}, not ${listed(others)} (--sheet)`)
    return chosen
  } finally {
    strings.close()
  }
}

/** A sheet of notes has one column, or one row. */
function isTable(csv: Content): boolean {
  const bytes = readOnce(csv, 0, 1024 * 1024)
  const rows = firstRows({ bytes, isWhole: bytes.length === csv.size }, 0, { delimiter: COMMA, quotes: true })
  return rows.length > 20 || rows.filter(({ filled }) => filled > 1).length > 1
}

function findSheet(name: string, sheets: Sheet[], wanted: string): Sheet {
  const sheet = sheets.find((each) => each.name.toLowerCase() === wanted.toLowerCase()) ?? sheets[Number(wanted) - 1]
  if (sheet) return sheet
  const names = listed(sheets.map((each) => each.name))
  throw new HalfwordError('invalid_parameter', `--sheet ${quoted(wanted)} is not in ${name}; its sheets are ${names}`)
}

/** The sheets and the date system, and the other parts by their kind. */
async function readOutline(
  archive: Archive,
): Promise<{ sheets: Sheet[]; is1904: boolean; parts: Map<string, string> }> {
  const sheetParts = new Map<string, string>()
  const parts = new Map<string, string>()
  await archive.read('xl/_rels/workbook.xml.rels', {
    open(name, { Id, Type = '', Target = '' }) {
      if (name !== 'Relationship') return
      const part = posix.resolve('/xl', Target).slice(1)
      if (Type.endsWith('/worksheet')) sheetParts.set(Id, part)
      else if (archive.has(part)) parts.set(posix.basename(Type), part)
    },
  })
  const sheets: Sheet[] = []
  let is1904 = false
  await archive.read(WORKBOOK_PART, {
    open(name, attributes) {
      if (name === 'workbookPr') is1904 ||= attributes.date1904 === '1' || attributes.date1904 === 'true'
      const relation = name === 'sheet' && Object.keys(attributes).find((key) => key.endsWith(':id'))
      const part = relation && sheetParts.get(attributes[relation])
      if (part) sheets.push({ name: attributes.name ?? '', part, isHidden: /hidden/i.test(attributes.state ?? '') })
    },
  })
  return { sheets, is1904, parts }
}
