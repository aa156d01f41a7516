import { isUtf8 } from 'node:buffer'
import { COMMA, isWhitespace } from '../bytes.js'
import { readSpans } from '../checkpoints.js'
import type { ContentReader } from '../content.js'
import { type JsonLayout, NOT_UTF8, type RecordSink } from '../source.js'
import { emitJson } from './json-record.js'
import { ValueScanner } from './value-scanner.js'

/** Reads the values that start in `from..to`. What lies between them was checked when the source was prepared. */
export function readJson(layout: JsonLayout, reader: ContentReader, from: number, to: number, sink: RecordSink): void {
  readSpans(reader, layout.checkpoints, from, to, sink, (values, offset) => {
    const scanner = new ValueScanner()
    const isValid = isUtf8(values)
    const stop = Math.min(values.length, to - offset)
    for (let start = 0, end = 0; start < stop; start = Math.max(end, start + 1)) {
      if (values[start] === COMMA || isWhitespace(values[start])) continue
      end = scanner.scan(values, start)
      if (end < 0) end = values.length
      if (offset + start < from) continue
      if (!isValid && !isUtf8(values.subarray(start, end))) sink.onInvalid(NOT_UTF8, offset + start)
      else emitJson(values.toString('utf8', start, end), true, offset + start, sink)
    }
  })
}
