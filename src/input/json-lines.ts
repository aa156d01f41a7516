import { HalfwordError } from '../errors.js'
import { CHUNK_BYTES } from './content.js'
import type { Source } from './source.js'
import { SourceReader } from './source-reader.js'

export interface Skipped {
  count: number
  records: string[]
}

const LISTED = 100

/**
 * Sources as chunks of JSON Lines. `check` may refuse a document by throwing. An invalid record is
 * noted in `skipped` if that is given, and otherwise throws, naming its file and line.
 */
export function* asJsonLines(
  sources: Source[],
  check: (document: Record<string, unknown>, json: string) => void,
  skipped?: Skipped,
): Generator<string> {
  for (const source of sources) {
    const reader = new SourceReader(source)
    const listed: { problem: string; offset: number }[] = []
    const describe = (): string[] =>
      reader.locate(listed.map(({ offset }) => offset)).map((place, at) => `${place}: ${listed[at].problem}`)
    const onInvalid = (problem: string, offset: number): void => {
      if (!skipped || ++skipped.count <= LISTED) listed.push({ problem, offset })
      if (!skipped) throw new HalfwordError('invalid_input', describe()[0])
    }
    try {
      for (let from = 0; from < source.size; from += CHUNK_BYTES) {
        let lines = ''
        const onRecord = (document: Record<string, unknown>, json: string, offset: number): void => {
          try {
            check(document, json)
            lines += `${json}\n`
          } catch (error) {
            onInvalid((error as Error).message, offset)
          }
        }
        reader.read(from, Math.min(source.size, from + CHUNK_BYTES), onRecord, onInvalid)
        if (lines !== '') yield lines
      }
      skipped?.records.push(...describe())
    } finally {
      reader.close()
    }
  }
}
