/** Writes JSON as bytes. That is quicker than JSON.stringify on answers, and lets stored text go in as it is. */

const QUOTE = 0x22
const BACKSLASH = 0x5c
const ZERO = 0x30
const LARGEST_COUNTED = 2 ** 30 - 1
const KEPT_BYTES = 256 * 1024
/** A longer string is quicker checked by a pattern and copied natively. */
const LONGEST_COPIED = 48
const NEEDS_ESCAPE = /[^ !#-[\]-\ud7ff\ue000-\uffff]/

const kept = Buffer.allocUnsafeSlow(KEPT_BYTES)

/** One is in use at a time: they share their first buffer. */
export class JsonOutput {
  private bytes = kept
  private length = 0

  /** Punctuation or a member's name, in ASCII. */
  mark(text: string): void {
    const bytes = this.room(text.length)
    let { length } = this
    for (let at = 0; at < text.length; at++) bytes[length++] = text.charCodeAt(at)
    this.length = length
  }

  /** Text that is JSON already. */
  raw(json: string): void {
    const fits = this.length + 3 * json.length <= this.bytes.length
    this.length += this.room(fits ? 0 : Buffer.byteLength(json)).write(json, this.length)
  }

  number(value: number): void {
    if (value === (value & LARGEST_COUNTED)) this.digits(value | 0)
    else this.mark(JSON.stringify(value))
  }

  string(text: string): void {
    if (text.length <= LONGEST_COPIED && this.copyIfPlain(text)) return
    if (NEEDS_ESCAPE.test(text)) this.raw(JSON.stringify(text))
    else {
      this.mark('"')
      this.raw(text)
      this.mark('"')
    }
  }

  list<Item>(items: readonly Item[], write: (json: JsonOutput, item: Item, at: number) => void): void {
    this.mark('[')
    for (let at = 0; at < items.length; at++) {
      if (at > 0) this.mark(',')
      write(this, items[at], at)
    }
    this.mark(']')
  }

  toString(): string {
    return this.bytes.toString('utf8', 0, this.length)
  }

  private digits(value: number): void {
    const bytes = this.room(10)
    let end = this.length + 1
    for (let rest = value; rest >= 10; rest = (rest / 10) | 0) end++
    for (let at = end - 1, rest = value; at >= this.length; at--, rest = (rest / 10) | 0) bytes[at] = ZERO + (rest % 10)
    this.length = end
  }

  private copyIfPlain(text: string): boolean {
    const bytes = this.room(text.length + 2)
    let { length } = this
    bytes[length++] = QUOTE
    for (let at = 0; at < text.length; at++) {
      const unit = text.charCodeAt(at)
      if (unit < 0x20 || unit >= 0x80 || unit === QUOTE || unit === BACKSLASH) return false
      bytes[length++] = unit
    }
    bytes[length] = QUOTE
    this.length = length + 1
    return true
  }

  private room(extra: number): Buffer {
    if (this.length + extra > this.bytes.length)
      this.bytes = Buffer.concat([this.bytes.subarray(0, this.length)], 2 * this.length + extra)
    return this.bytes
  }
}
