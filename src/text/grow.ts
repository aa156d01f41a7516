/** A copy of `array` with room for `size` items; at least doubled, so that repeated growth is linear. */
export function grown<T extends Uint8Array | Int32Array>(array: T, size: number): T {
  const larger = new (array.constructor as new (size: number) => T)(Math.max(size, array.length * 2))
  larger.set(array)
  return larger
}

const ALWAYS_KEPT = 1 << 20

/** Whether a reused array is so much larger than needed that one huge text would pin its memory for good. */
export function isOversized(array: Uint8Array | Int32Array, needed: number): boolean {
  return array.length > ALWAYS_KEPT && array.length > needed * 64
}
