/** Writes as the redo log holds them: by id and text, so they replay onto any layout of the index. */
import { ByteReader, ByteWriter } from './bytes.js'

export interface Put {
  /** Missing when the index is to give the document an id. */
  id: string | undefined
  json: string
  /** On a shard: its place in the whole write. */
  place?: number
}

export interface LogRecord {
  version: number
  puts: Put[]
  deletes: string[]
}

/** No write has this version. Before a record, it says that each document is followed by its place. */
const WITH_PLACES = 0

export function encodeRecords(records: LogRecord[]): Uint8Array {
  const writer = new ByteWriter(4096)
  for (const { version, puts, deletes } of records) {
    const withPlaces = puts[0]?.place !== undefined
    if (withPlaces) writer.number(WITH_PLACES)
    writer.number(version)
    writer.number(puts.length)
    for (const { id, json, place } of puts) {
      writer.text(id ?? '')
      writer.text(json)
      if (withPlaces) writer.number(place as number)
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
    const first = reader.number()
    const withPlaces = first === WITH_PLACES
    records.push({
      version: withPlaces ? reader.number() : first,
      puts: list(() => ({
        id: reader.text() || undefined,
        json: reader.text(),
        ...(withPlaces && { place: reader.number() }),
      })),
      deletes: list(() => reader.text()),
    })
  }
  return records
}
