/** Memory is managed by hand: nothing here is garbage collected, and no index is checked. */

/** Every allocation has this many spare bytes, so that a wide load may start at its last item. */
const PADDING: usize = 64

/** Items at an address. It does not know its length. */
@unmanaged
export class Span<T> {
  [key: number]: T

  @inline
  @operator('[]')
  get(index: i32): T {
    return load<T>(changetype<usize>(this) + ((index as usize) << alignof<T>()))
  }

  @inline
  @operator('[]=')
  set(index: i32, value: T): void {
    store<T>(changetype<usize>(this) + ((index as usize) << alignof<T>()), value)
  }

  address(index: i32 = 0): usize {
    return changetype<usize>(this) + ((index as usize) << alignof<T>())
  }

  from(index: i32): Span<T> {
    return changetype<Span<T>>(this.address(index))
  }

  get exists(): bool {
    return changetype<usize>(this) !== 0
  }

  /** Sets every byte of the items `from..to`. */
  fill(byte: u8, from: i32, to: i32): Span<T> {
    memory.fill(this.address(from), byte, ((to - from) as usize) << alignof<T>())
    return this
  }

  copy(source: Span<T>, count: i32): Span<T> {
    if (this !== source) memory.copy(this.address(), source.address(), (count as usize) << alignof<T>())
    return this
  }
}

export type Bytes = Span<u8>
export type Ints = Span<i32>
export type Floats = Span<f64>

export function none<T>(): Span<T> {
  return changetype<Span<T>>(0)
}

export function allocate<T>(count: i32): Span<T> {
  return changetype<Span<T>>(heap.alloc(((count as usize) << alignof<T>()) + PADDING))
}

/** Keeps the contents. `span` may be none. */
export function resize<T>(span: Span<T>, count: i32): Span<T> {
  if (!span.exists) return allocate<T>(count)
  return changetype<Span<T>>(heap.realloc(span.address(), ((count as usize) << alignof<T>()) + PADDING))
}

let poisoning = false

/** For tests: freed memory is overwritten, so that using it shows. */
export function poisonFreedMemory(): void {
  poisoning = true
}

export function free<T>(allocation: T): void {
  const address = changetype<usize>(allocation)
  if (address === 0) return
  // The allocator keeps a block's size, with two flag bits, in the word before it.
  if (poisoning) memory.fill(address, 0x55, load<usize>(address - 4) & ~3)
  heap.free(address)
}

/** The latest temporary. Each starts with the address of the one before. */
let temporaries: usize = 0

/** Lasts until `dropTemporaries`. */
export function temporary<T>(count: i32): Span<T> {
  const link = allocate<u8>(16 + (count << (alignof<T>() as i32))).address()
  store<usize>(link, temporaries)
  temporaries = link
  return changetype<Span<T>>(link + 16)
}

export function dropTemporaries(): void {
  while (temporaries !== 0) {
    const link = temporaries
    temporaries = load<usize>(link)
    free(link)
  }
}

/** A span that grows on demand. What it grows by is zero. */
@unmanaged
export class Growing<T> {
  items: Span<T> = none<T>()
  capacity: i32 = 0

  room(count: i32): Span<T> {
    if (count > this.capacity) this.grow(count)
    return this.items
  }

  grow(count: i32): void {
    const capacity = max(count, this.capacity + (this.capacity >> 1))
    this.items = resize<T>(this.items, capacity).fill(0, this.capacity, capacity)
    this.capacity = capacity
  }

  /** Room that is not zeroed, and so not touched. */
  reserve(capacity: i32): void {
    if (capacity <= this.capacity) return
    this.items = resize<T>(this.items, capacity)
    this.capacity = capacity
  }

  destroy(): void {
    free(this.items)
    free(this)
  }
}

export function resizeBytes(bytes: Bytes, count: i32): Bytes {
  return resize<u8>(bytes, count)
}

export function temporaryBytes(count: i32): Bytes {
  return temporary<u8>(count)
}

export function freeBytes(bytes: Bytes): void {
  free(bytes)
}

export function copyBytes(to: Bytes, from: Bytes, count: i32): void {
  to.copy(from, count)
}
