import { createWriteStream, readFileSync, renameSync } from 'node:fs'
import { pipeline } from 'node:stream/promises'

const NEWLINE = 10

/** Writes documents with the ids 0, 1, 2... in place of their own. The file appears only when whole. */
export async function writeNumbered(path, documents) {
  async function* lines() {
    let number = 0
    for await (const { id: _, ...fields } of documents) {
      yield `${JSON.stringify({ id: String(number++), ...fields })}\n`
    }
  }
  await pipeline(lines, createWriteStream(`${path}.partial`, { flush: true }))
  renameSync(`${path}.partial`, path)
}

/** A file's documents as `{ length, at(number) }`, each parsed only when asked for. */
export function openDocuments(path) {
  const bytes = readFileSync(path)
  const starts = [0]
  for (let end = bytes.indexOf(NEWLINE); end >= 0; end = bytes.indexOf(NEWLINE, end + 1)) starts.push(end + 1)
  return {
    length: starts.length - 1,
    at: (number) => JSON.parse(bytes.toString('utf8', starts[number], starts[number + 1])),
  }
}

export function* eachDocument(path, stride = 1) {
  const documents = openDocuments(path)
  for (let number = 0; number < documents.length; number += stride) yield documents.at(number)
}

export function readDocuments(path) {
  const documents = openDocuments(path)
  return Array.from({ length: documents.length }, (_, number) => documents.at(number))
}
