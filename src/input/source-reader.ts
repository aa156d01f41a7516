import { ContentReader } from './content.js'
import { readJson } from './json/read-json.js'
import { locate } from './locate.js'
import { readLines } from './read-lines.js'
import type { RecordSink, Source } from './source.js'
import { readTable } from './table/read-table.js'

/**
 * Reads any byte range of a prepared source, synchronously.
 *
 * @example
 * const reader = new SourceReader(source)
 * reader.read(0, source.size, (document) => add(document), (problem, offset) => report(problem, offset))
 * reader.close()
 */
export class SourceReader {
  private readonly source: Source
  private readonly content: ContentReader

  constructor(source: Source) {
    this.source = source
    this.content = new ContentReader(source)
  }

  /**
   * Reads the records that start in `from..to`, so adjacent ranges partition the records wherever they are cut.
   * A callback may throw or call `locate`, but must not call `read`.
   */
  read(from: number, to: number, onRecord: RecordSink['onRecord'], onInvalid: RecordSink['onInvalid']): void {
    const { layout, size } = this.source
    const end = Math.min(to, size)
    if (from >= end) return
    const sink = { onRecord, onInvalid }
    if (layout.kind === 'json') readJson(layout, this.content, from, end, sink)
    else if (layout.kind === 'table') readTable(layout, this.content, from, end, sink)
    else readLines(this.source, this.content, from, end, sink)
  }

  /** "products.csv line 12" for each offset. Ascending offsets take one pass. */
  locate(offsets: number[]): string[] {
    return locate(this.source, offsets)
  }

  close(): void {
    this.content.close()
  }
}
