import { clusterEnd, foldedCluster, isExtender } from './clusters.js'
import { grown, isOversized } from './grow.js'

const INITIAL_BYTES = 4096
/** Below this length the loop is faster than a call into the native encoder. */
const NATIVE_COPY_LENGTH = 32
const encoder = new TextEncoder()

/**
 * A text as UTF-8 with everything folded but ASCII capitals, which the scanner lowers as it reads them.
 * The buffers are reused from one text to the next.
 */
export class FoldedText {
  bytes: Uint8Array = new Uint8Array(INITIAL_BYTES)
  length = 0
  /** Each byte has the offset of its character, so no origins are recorded. */
  private isAscii = true
  /** For each byte, where its cluster starts in the original; after the last byte, the original's length. */
  private origins: Int32Array = new Int32Array(0)

  constructor(private readonly keepsOrigins: boolean) {}

  load(text: string): void {
    if (isOversized(this.bytes, text.length)) {
      this.bytes = new Uint8Array(INITIAL_BYTES)
      this.origins = new Int32Array(0)
    }
    this.reserve(text.length)
    this.isAscii = text.length >= NATIVE_COPY_LENGTH && this.copyIfAscii(text)
    this.length = this.isAscii ? text.length : this.foldClusters(text)
  }

  reserve(size: number): void {
    if (size > this.bytes.length) this.bytes = grown(this.bytes, size)
    if (this.keepsOrigins && size >= this.origins.length) this.origins = grown(this.origins, size + 1)
  }

  /** Where the cluster that gave the byte at `start` begins in the original. */
  originalStart(start: number): number {
    return this.isAscii ? start : this.origins[start]
  }

  /** Where the cluster that gave the byte before `end` ends in the original. */
  originalEnd(end: number): number {
    if (this.isAscii) return end
    let next = end
    while (this.origins[next] === this.origins[end - 1]) next++
    return this.origins[next]
  }

  /** The first byte whose cluster begins at or after `original`, else the length. */
  firstByteFrom(original: number): number {
    if (this.isAscii) return Math.min(original, this.length)
    let [low, high] = [0, this.length]
    while (low < high) {
      const middle = (low + high) >>> 1
      if (this.origins[middle] < original) low = middle + 1
      else high = middle
    }
    return low
  }

  private copyIfAscii(text: string): boolean {
    if (Buffer.byteLength(text) !== text.length) return false
    encoder.encodeInto(text, this.bytes)
    return true
  }

  /** Invariant: the buffers have room for the rest of the text at one byte a character. */
  private foldClusters(text: string): number {
    let length = 0
    let at = 0
    while (at < text.length) {
      const asciiEnd = this.copyAscii(text, at, length)
      length += asciiEnd - at
      if (asciiEnd === text.length) break
      // A mark belongs to the ASCII letter before it, which is taken back.
      const start = asciiEnd > at && isExtender(text.codePointAt(asciiEnd) as number) ? asciiEnd - 1 : asciiEnd
      length -= asciiEnd - start
      at = clusterEnd(text, start)
      const folded = foldedCluster(text, start, at)
      this.reserve(length + folded.length + text.length - at)
      for (let index = 0; index < folded.length; index++, length++) {
        this.bytes[length] = folded[index]
        if (this.keepsOrigins) this.origins[length] = start
      }
    }
    if (this.keepsOrigins) this.origins[length] = text.length
    return length
  }

  /** Copies the ASCII from `text[start]` on to `bytes[target]`, and returns where it ends in the text. */
  private copyAscii(text: string, start: number, target: number): number {
    const { bytes, origins } = this
    const shift = target - start
    const length = text.length
    let end = start
    for (; end < length; end++) {
      const unit = text.charCodeAt(end)
      if (unit >= 0x80) break
      bytes[end + shift] = unit
    }
    if (this.keepsOrigins) for (let at = start; at < end; at++) origins[at + shift] = at
    return end
  }
}

const scratch = new FoldedText(false)

/**
 * The text without case, accents and presentation forms. Spaces and punctuation stay.
 *
 * @example fold('Straße, Łódź') // 'strasse, lodz'
 */
export function fold(text: string): string {
  scratch.load(text)
  return Buffer.from(scratch.bytes.buffer, 0, scratch.length).toString().toLowerCase()
}
