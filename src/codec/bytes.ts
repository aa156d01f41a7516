import { asBuffer, withRoom } from './arrays.js'

const encoder = new TextEncoder()

/** Bytes on their way to a file. Whoever made them may have worked out their checksum already. */
export interface Parcel {
  bytes: Uint8Array
  checksum?: number
}

/** Appends to a growing byte array. Numbers are unsigned LEB128 varints of up to 53 bits. */
export class ByteWriter {
  bytes: Uint8Array
  length = 0

  constructor(capacity = 256) {
    this.bytes = new Uint8Array(capacity)
  }

  reserve(extra: number): void {
    this.bytes = withRoom(this.bytes, this.length + extra, 2)
  }

  number(value: number): void {
    this.reserve(8)
    let rest = value
    for (; rest > 127; rest = Math.floor(rest / 128)) this.bytes[this.length++] = (rest % 128) | 128
    this.bytes[this.length++] = rest
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length)
    this.bytes.set(bytes, this.length)
    this.length += bytes.length
  }

  /** UTF-8, after its length. */
  text(text: string): void {
    const length = Buffer.byteLength(text)
    this.number(length)
    this.reserve(length)
    this.length += encoder.encodeInto(text, this.bytes.subarray(this.length)).written
  }

  /** A copy of what was written. The writer starts again from empty. */
  take(): Uint8Array {
    const written = this.bytes.slice(0, this.length)
    this.length = 0
    return written
  }
}

/** Reads what a ByteWriter wrote. The bytes must have passed their checksum: nothing is validated here. */
export class ByteReader {
  readonly bytes: Uint8Array
  at = 0

  constructor(bytes: Uint8Array) {
    this.bytes = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength)
  }

  number(): number {
    let value = 0
    for (let scale = 1; ; scale *= 128) {
      const byte = this.bytes[this.at++]
      value += (byte & 127) * scale
      if (!(byte > 127)) return value
    }
  }

  slice(length: number): Uint8Array {
    this.at += length
    return this.bytes.subarray(this.at - length, this.at)
  }

  text(): string {
    return asBuffer(this.slice(this.number())).toString()
  }
}
