import { asBuffer, withRoom } from '../codec/arrays.js'
import { hashBytes } from '../text/index.js'

const NONE = -1

function areEqual(a: Uint8Array, aFrom: number, aTo: number, b: Uint8Array, bFrom: number, bTo: number): boolean {
  if (aTo - aFrom !== bTo - bFrom) return false
  for (let i = aFrom, j = bFrom; i < aTo; i++, j++) if (a[i] !== b[j]) return false
  return true
}

/** The id of each document number, and a hash table back, in typed arrays. */
export class IdTable {
  count = 0
  bytes: Uint8Array = new Uint8Array(1024)
  offsets: Uint32Array = new Uint32Array(256)
  /** Open addressing; a slot holds the last document entered with its id. Built when first needed. */
  private slots: Int32Array | undefined
  private filled = 0
  private text: Buffer = asBuffer(this.bytes)

  makeRoom(ids: number, bytes: number): void {
    this.offsets = withRoom(this.offsets, this.count + ids + 1)
    this.bytes = withRoom(this.bytes, this.offsets[this.count] + bytes)
    if (this.text.length !== this.bytes.length) this.text = asBuffer(this.bytes)
  }

  /** Numbers the next documents. They cannot be found until they are entered. */
  append(lengths: Int32Array, bytes: Uint8Array): void {
    this.makeRoom(lengths.length, bytes.length)
    this.bytes.set(bytes, this.offsets[this.count])
    const { offsets, count } = this
    this.count += lengths.length
    // The loop comes last: Node 20 compiles it while opening, and would then bail out of what follows at every write.
    for (let at = 0; at < lengths.length; at++) offsets[count + at + 1] = offsets[count + at] + lengths[at]
  }

  idOf(doc: number): string {
    return this.idAt(this.offsets[doc], this.offsets[doc + 1], this.bytes[this.offsets[doc]])
  }

  /** The same for several. Each pass has no branch to wait on, so its cache misses overlap. */
  idsOf(hits: readonly { doc: number }[]): string[] {
    const { offsets, bytes } = this
    const starts = hits.map(({ doc }) => offsets[doc])
    const initials = starts.map((start) => bytes[start])
    return hits.map(({ doc }, at) => this.idAt(starts[at], offsets[doc + 1], initials[at]))
  }

  /** The ids of `docs`, side by side. For -1 it is empty. */
  select(docs: Int32Array): { idLengths: Int32Array; idBytes: Uint8Array } {
    const { bytes, offsets } = this
    const idLengths = new Int32Array(docs.length)
    let total = 0
    for (let row = 0; row < docs.length; row++) {
      idLengths[row] = docs[row] === NONE ? 0 : offsets[docs[row] + 1] - offsets[docs[row]]
      total += idLengths[row]
    }
    const idBytes = new Uint8Array(total)
    // The ids of consecutive documents lie side by side already.
    for (let row = 0, end = 1, written = 0; row < docs.length; row = end++) {
      if (docs[row] === NONE) continue
      while (end < docs.length && docs[end] === docs[end - 1] + 1) end++
      const ids = bytes.subarray(offsets[docs[row]], offsets[docs[end - 1] + 1])
      idBytes.set(ids, written)
      written += ids.length
    }
    return { idLengths, idBytes }
  }

  /** Makes the table ready for `extra` more entries. Rebuilding it enters the documents that `isLive`. */
  prepare(extra: number, live: number, isLive: (doc: number) => boolean): void {
    if (this.slots && (this.filled + extra) * 1.5 < this.slots.length) return
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2((live + extra) * 2 + 64))).fill(NONE)
    this.filled = 0
    for (let doc = 0; doc < this.count; doc++) if (isLive(doc)) this.enter(doc)
  }

  /** Makes `doc` the one found by its id. Returns the one found before, or -1. */
  enter(doc: number): number {
    const slots = this.slots as Int32Array
    const slot = this.slotOf(this.bytes, this.offsets[doc], this.offsets[doc + 1])
    const previous = slots[slot]
    slots[slot] = doc
    if (previous === NONE) this.filled++
    return previous
  }

  /** The last document entered with `id`, or -1. */
  find(id: string): number {
    const bytes = new Uint8Array(Buffer.from(id))
    return (this.slots as Int32Array)[this.slotOf(bytes, 0, bytes.length)]
  }

  clone(): IdTable {
    const copy = new IdTable()
    copy.count = this.count
    copy.bytes = this.bytes.slice()
    copy.offsets = this.offsets.slice()
    copy.text = asBuffer(copy.bytes)
    return copy
  }

  /** Short ASCII ids are quickest built by hand. */
  private idAt(start: number, end: number, initial: number): string {
    const { bytes } = this
    let id = ''
    if (initial < 128 && end - start <= 12)
      for (let at = start; at < end && bytes[at] < 128; at++) id += String.fromCharCode(bytes[at])
    return id.length === end - start ? id : this.text.toString('utf8', start, end)
  }

  private slotOf(id: Uint8Array, start: number, end: number): number {
    const { bytes, offsets } = this
    const slots = this.slots as Int32Array
    const mask = slots.length - 1
    let slot = Math.imul(hashBytes(id, start, end), 0x9e3779b1) >>> Math.clz32(mask)
    for (let doc = slots[slot]; doc !== NONE; doc = slots[slot]) {
      if (areEqual(bytes, offsets[doc], offsets[doc + 1], id, start, end)) break
      slot = (slot + 1) & mask
    }
    return slot
  }
}
