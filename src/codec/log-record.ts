/** Writes as the redo log holds them: by id and text, so they replay onto any layout of the index. */
import { ByteReader, ByteWriter } from './bytes.js'

export interface Put {
  /** Missing when the index is to give the document an id. */
  id: string | undefined
  json: string
}

export interface LogRecord {
  version: number
  puts: Put[]
  deletes: string[]
}

export function encodeRecords(records: LogRecord[]): Uint8Array {
  const writer = new ByteWriter(4096)
  for (const { version, puts, deletes } of records) {
    writer.number(version)
    writer.number(puts.length)
    for (const { id, json } of puts) {
      writer.text(id ?? '')
      writer.text(json)
    }
    writer.number(deletes.length)
    for (const id of deletes) writer.text(id)
  }
  return writer.bytes.subarray(0, writer.length)
}

export function decodeRecords(bytes: Uint8Array): LogRecord[] {
  const reader = new ByteReader(bytes)
  const list = <T>(item: () => T): T[] => Array.from({ length: reader.number() }, item)
  const records: LogRecord[] = []
  while (reader.at < bytes.length) {
    records.push({
      version: reader.number(),
      puts: list(() => ({ id: reader.text() || undefined, json: reader.text() })),
      deletes: list(() => reader.text()),
    })
  }
  return records
}
