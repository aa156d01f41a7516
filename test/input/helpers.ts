import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { afterAll } from 'vitest'
import { type Input, type InputOptions, prepareSources, type Source, SourceReader } from '../../src/input/index.js'

export type Options = InputOptions & { maxBytes?: number }

export interface Reading {
  documents: Record<string, unknown>[]
  json: string[]
  /** "file line 3: problem", without the scratch folder. */
  problems: string[]
  notes: string
}

const scratch = mkdtempSync(join(tmpdir(), 'halfword-input-'))
afterAll(() => rmSync(scratch, { recursive: true }))

export function newFolder(files: Record<string, string | Uint8Array> = {}): string {
  const folder = mkdtempSync(join(scratch, 'case-'))
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), content)
  }
  return folder
}

export function newFile(name: string, content: string | Uint8Array): string {
  return join(newFolder({ [name]: content }), name)
}

export async function prepare(input: Input, options: Options = {}): Promise<Source> {
  const [source] = await prepareSources([input], { ...options, spoolDirectory: scratch })
  return source
}

/** Reads a source as a worker does: from a clone, in the ranges between the cuts. */
export function readSource(source: Source, cuts: number[] = []): Reading {
  const reading: Reading = { documents: [], json: [], problems: [], notes: source.notes.join('\n') }
  const reader = new SourceReader(structuredClone(source))
  const bounds = [0, ...cuts, source.size]
  for (let index = 1; index < bounds.length; index++) {
    reader.read(
      bounds[index - 1],
      bounds[index],
      (document, json) => {
        reading.documents.push(document)
        reading.json.push(json)
      },
      (problem, offset) =>
        reading.problems.push(`${reader.locate([offset])[0].replace(/^.*case-\w+./, '')}: ${problem}`),
    )
  }
  reader.close()
  return reading
}

export async function read(name: string, content: string | Uint8Array, options: Options = {}): Promise<Reading> {
  return readSource(await prepare(newFile(name, content), options))
}

/** The documents of a file that must have no invalid record. */
export async function documentsOf(
  name: string,
  content: string | Uint8Array,
  options: Options = {},
): Promise<unknown[]> {
  const { documents, problems } = await read(name, content, options)
  if (problems.length > 0) throw new Error(problems[0])
  return documents
}

export async function* streamOf(bytes: Uint8Array, chunkSize: number): AsyncGenerator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += chunkSize) yield bytes.subarray(at, at + chunkSize)
}

export function jsonLines(documents: unknown[]): string {
  return documents.map((document) => `${JSON.stringify(document)}\n`).join('')
}
