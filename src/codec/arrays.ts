type Growable = Uint8Array | Int32Array | Uint32Array | Float64Array

/** Returns `array`, or a larger copy of it, with room for at least `length` items. */
export function withRoom<T extends Growable>(array: T, length: number, growth = 1.5): T {
  if (length <= array.length) return array
  const Type = array.constructor as new (length: number) => T
  const larger = new Type(Math.max(length, Math.ceil(array.length * growth)))
  larger.set(array)
  return larger
}

/** The first index in `from..to` whose value is at least `target`, or `to`. The values must ascend. */
export function lowerBound(values: Int32Array, target: number, from: number, to: number): number {
  let low = from
  let high = to
  while (low < high) {
    const middle = (low + high) >>> 1
    if (values[middle] < target) low = middle + 1
    else high = middle
  }
  return low
}

/** The first index below `length` that is not `before` the place sought, or `length`. */
export function partitionPoint(length: number, before: (index: number) => boolean): number {
  let low = 0
  let high = length
  while (low < high) {
    const middle = (low + high) >>> 1
    if (before(middle)) low = middle + 1
    else high = middle
  }
  return low
}

export function sum<T>(items: Iterable<T>, measure: (item: T) => number): number {
  let total = 0
  for (const item of items) total += measure(item)
  return total
}

/** A Buffer over the same memory. Buffers arrive from other threads as plain byte arrays. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
}
