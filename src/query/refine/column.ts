import { withRoom } from '../../codec/arrays.js'
import { FACET, fieldRange, fromKey, type KeyRange, readNumber, type ValueKind } from '../../codec/keys.js'
import type { Vocabulary } from '../../codec/vocabulary.js'
import { Allocation, floatsAt, intsAt } from '../../kernels/memory.js'
import { Resource } from '../../kernels/resource.js'
import type { Reader } from '../../store/reader.js'
import type { Watchdog } from '../watchdog.js'

/** The values of one field by document, turned round from its blocks. It follows writes by appending. */
export class Column extends Resource {
  readonly kind: ValueKind
  /** Document `d` has `values[starts[d]..starts[d + 1]]`: numbers, or for a facet indexes into `labels`. */
  starts: Int32Array = new Int32Array(1)
  values: Float64Array = new Float64Array(0)
  /** Where those two lie. */
  readonly startSpace = new Allocation()
  readonly valueSpace = new Allocation()
  readonly labels: string[] = []
  docLimit = 0
  private readonly range: KeyRange
  private readonly ordinals = new Map<string, number>()
  private labelBytes = 0

  constructor(kind: ValueKind, path: string) {
    super()
    this.kind = kind
    this.range = fieldRange(kind, path)
  }

  get byteSize(): number {
    return this.startSpace.capacity + this.valueSpace.capacity + this.labelBytes
  }

  update(reader: Reader, watchdog: Watchdog): void {
    const first = this.docLimit
    const end = reader.revisions.count
    if (first === end) return
    const { docs, values, count } = this.gather(reader, watchdog)
    const known = this.starts[first]
    this.starts = intsAt(this.startSpace.room(4 * (end + 2)), end + 2).fill(0, first + 1)
    this.values = floatsAt(this.valueSpace.room(8 * (known + count)), known + count)
    // A counting sort by document. Filling moves each start up to where it belongs.
    const { starts } = this
    starts.fill(known, first, first + 2)
    for (let at = 0; at < count; at++) starts[docs[at] + 2]++
    for (let doc = first + 2; doc <= end; doc++) starts[doc] += starts[doc - 1]
    for (let at = 0; at < count; at++) this.values[starts[docs[at] + 1]++] = values[at]
    this.docLimit = end
  }

  protected destroy(): void {
    this.startSpace.free()
    this.valueSpace.free()
  }

  /** The values of the new documents. */
  private gather(reader: Reader, watchdog: Watchdog): { docs: Int32Array; values: Float64Array; count: number } {
    let docs: Int32Array = new Int32Array(0)
    let values: Float64Array = new Float64Array(0)
    let count = 0
    const { from: fromBlock, to: toBlock } = reader.blocksIn(this.range)
    for (let index = fromBlock; index < toBlock; index++) {
      watchdog.check()
      const block = reader.block(index)
      const { docs: holders, terms, vocabulary } = block
      const start = block.firstPostingSince(this.docLimit)
      if (start === holders.length) continue
      const [from, to] = [vocabulary.seek(this.range.low), vocabulary.seek(this.range.high)]
      const decoded = new Float64Array(to - from).fill(Number.NaN)
      docs = withRoom(docs, count + holders.length - start, 2)
      values = withRoom(values, docs.length)
      for (let at = start; at < holders.length; at++) {
        const term = terms[at]
        if (term < from || term >= to || holders[at] < this.docLimit) continue
        if (Number.isNaN(decoded[term - from])) decoded[term - from] = this.decode(vocabulary, term)
        docs[count] = holders[at]
        values[count++] = decoded[term - from]
      }
    }
    return { docs, values, count }
  }

  private decode(vocabulary: Vocabulary, term: number): number {
    const prefixBytes = this.range.low.length
    if (this.kind !== FACET) return readNumber(vocabulary.bytes, vocabulary.offsets[term] + prefixBytes)
    const label = fromKey(vocabulary.key(term, prefixBytes))
    const known = this.ordinals.get(label)
    if (known !== undefined) return known
    this.ordinals.set(label, this.labels.length)
    // The string, its folded forms, and its entries in the tables.
    this.labelBytes += 128 + label.length * 4
    return this.labels.push(label) - 1
  }
}
