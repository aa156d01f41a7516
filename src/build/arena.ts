import { withRoom } from '../codec/arrays.js'

/** Byte streams that grow side by side in the pages of one array. Freed pages are used again. */
export class Arena {
  bytes: Uint8Array
  /** For each stream, where its next byte goes, and the end of that page. */
  readonly cursors: Int32Array
  readonly limits: Int32Array
  private readonly pageBytes: number
  /** For each stream, the start and the end of what it wrote in each full page. */
  private readonly pages: number[][]
  private readonly freePages: number[] = []
  private fresh = 0

  /** The system backs only the pages that get used, so a large `capacity` costs nothing until then. */
  constructor(streams: number, capacity: number) {
    this.pageBytes = Math.max(64, Math.min(32 * 1024, Math.floor(capacity / streams / 16)))
    this.bytes = new Uint8Array(capacity)
    this.cursors = new Int32Array(streams)
    this.limits = new Int32Array(streams)
    this.pages = Array.from({ length: streams }, () => [])
  }

  get usedBytes(): number {
    return this.fresh - this.freePages.length * this.pageBytes
  }

  bytesOf(stream: number): number {
    return this.limits[stream] === 0 ? 0 : (this.pages[stream].length / 2 + 1) * this.pageBytes
  }

  /** Ends the stream's page at `cursor` and starts another. Returns the new cursor; `bytes` may be replaced. */
  turnPage(stream: number, cursor: number): number {
    this.closePage(stream, cursor)
    let start = this.freePages.pop()
    if (start === undefined) {
      start = this.fresh
      this.fresh += this.pageBytes
      this.bytes = withRoom(this.bytes, this.fresh, 1.25)
    }
    this.limits[stream] = start + this.pageBytes
    return start
  }

  /** Empties a stream into `into`, which must hold `bytesOf(stream)`. Returns the bytes moved. */
  drain(stream: number, into: Uint8Array): number {
    this.closePage(stream, this.cursors[stream])
    const pages = this.pages[stream]
    let length = 0
    for (let at = 0; at < pages.length; at += 2) {
      into.set(this.bytes.subarray(pages[at], pages[at + 1]), length)
      length += pages[at + 1] - pages[at]
      this.freePages.push(pages[at])
    }
    pages.length = 0
    this.cursors[stream] = 0
    this.limits[stream] = 0
    return length
  }

  private closePage(stream: number, cursor: number): void {
    if (this.limits[stream] > 0) this.pages[stream].push(this.limits[stream] - this.pageBytes, cursor)
  }
}
