import type { Resource } from '../kernels/resource.js'

interface Entry {
  bytes: number
  evict(): void
}

/** A budget of bytes that all indexes of a database share. The least recently used entry goes first. */
export class Cache {
  readonly capacity: number
  bytes = 0
  /** A Set iterates in insertion order, which makes it a list by last use. */
  private readonly entries = new Set<Entry>()

  constructor(capacity: number) {
    this.capacity = capacity
  }

  add(entry: Entry): void {
    this.entries.add(entry)
    this.bytes += entry.bytes
    for (const oldest of this.entries) {
      if (this.bytes <= this.capacity) break
      oldest.evict()
    }
  }

  touch(entry: Entry): void {
    this.entries.delete(entry)
    this.entries.add(entry)
  }

  remove(entry: Entry): void {
    if (this.entries.delete(entry)) this.bytes -= entry.bytes
  }
}

/** What the objects around an entry's arrays take. */
const ENTRY_OVERHEAD = 1024

/** A map that owns its values. They count against a Cache, and may be let go of whenever one is set. */
export class CachedMap<K, V extends Resource> {
  private readonly cache: Cache
  private readonly limit: number
  private readonly entries = new Map<K, Entry & { value: V }>()

  /** Past `limit` entries, the one set first goes. */
  constructor(cache: Cache, limit = Number.POSITIVE_INFINITY) {
    this.cache = cache
    this.limit = limit
  }

  get(key: K): V | undefined {
    const entry = this.entries.get(key)
    if (entry) this.cache.touch(entry)
    return entry?.value
  }

  set(key: K, value: V, bytes: number): V {
    value.retain()
    this.delete(key)
    if (this.entries.size >= this.limit) this.delete(this.entries.keys().next().value as K)
    const entry = { value, bytes: bytes + ENTRY_OVERHEAD, evict: (): void => this.delete(key) }
    this.entries.set(key, entry)
    this.cache.add(entry)
    return value
  }

  delete(key: K): void {
    const entry = this.entries.get(key)
    if (!entry) return
    this.cache.remove(entry)
    this.entries.delete(key)
    entry.value.release()
  }

  clear(): void {
    for (const key of this.entries.keys()) this.delete(key)
  }
}
