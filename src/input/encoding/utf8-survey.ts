import { isAscii, isUtf8 } from 'node:buffer'

const MAX_SAMPLE_BYTES = 32 * 1024
const CONTEXT_BYTES = 40

/** Tells a code page from UTF-8 that is sound, or sound but for a few stray bytes. */
export class Utf8Survey {
  /** The offset of the first byte that is not UTF-8, or -1. */
  firstInvalid = -1
  private readonly passages: Buffer[] = []
  private sampled = 0
  private sampledUpTo = 0
  private valid = 0
  private invalid = 0

  /** By chance, up to a third of the sequences in a double-byte code page are valid UTF-8. */
  get isCodePage(): boolean {
    return this.invalid > this.valid
  }

  /** Whether more bytes would change nothing. */
  get isSettled(): boolean {
    return this.sampled >= MAX_SAMPLE_BYTES
  }

  /** The text around the invalid bytes, in whole words. */
  get sample(): Buffer {
    return Buffer.concat(this.passages)
  }

  /** Takes consecutive pieces that do not end inside a character. */
  add(bytes: Buffer, offset: number): void {
    if (isAscii(bytes)) return
    if (isUtf8(bytes)) {
      // Only the order of magnitude matters, and the characters take fewer units than bytes.
      if (this.valid < MAX_SAMPLE_BYTES) this.valid += Math.ceil((bytes.length - bytes.toString().length) / 2)
      return
    }
    for (let at = 0; at < bytes.length && !this.isSettled; at++) {
      if (bytes[at] < 0x80) continue
      const length = bytes[at] >= 0xf0 ? 4 : bytes[at] >= 0xe0 ? 3 : 2
      if (isUtf8(bytes.subarray(at, at + length))) {
        this.valid++
        at += length - 1
        continue
      }
      if (this.invalid++ === 0) this.firstInvalid = offset + at
      if (offset + at >= this.sampledUpTo) this.addPassage(bytes, at, offset)
    }
  }

  private addPassage(bytes: Buffer, at: number, offset: number): void {
    // No code page uses a byte below 0x30 as the second of a character, so a cut there splits none.
    const floor = Math.max(0, this.sampledUpTo - offset, at - MAX_SAMPLE_BYTES)
    const ceiling = Math.min(bytes.length, at + MAX_SAMPLE_BYTES)
    let start = Math.max(floor, at - CONTEXT_BYTES)
    let end = Math.min(ceiling, at + CONTEXT_BYTES)
    while (start > floor && bytes[start] >= 0x30) start--
    while (end < ceiling && bytes[end] >= 0x30) end++
    this.passages.push(Buffer.from(bytes.subarray(start, end)), Buffer.from(' '))
    this.sampled += end - start
    this.sampledUpTo = offset + end
  }
}

/** The length of `bytes` without a last character that may be cut short. */
export function wholeCharacters(bytes: Buffer): number {
  for (let at = bytes.length - 1; at > 0 && at >= bytes.length - 3 && bytes[at] >= 0x80; at--) {
    if (bytes[at] >= 0xc0) return at
  }
  return bytes.length
}
