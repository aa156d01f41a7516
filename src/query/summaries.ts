import { type Address, kernels } from '../kernels/kernels.js'
import { Allocation } from '../kernels/memory.js'
import { Resource } from '../kernels/resource.js'
import { type Cache, CachedMap } from '../store/cache.js'

const bytesFor = (docs: number): number => Math.ceil(docs / 8)

class Summary extends Resource {
  readonly bits = new Allocation()
  docs = 0

  protected destroy(): void {
    this.bits.free()
  }
}

/**
 * For prefixes that span blocks, the documents that hold them, a bit each. Writes leave one valid:
 * documents never change, the dead are masked when it is used, and later ones are added then.
 */
export class PrefixSummaries {
  private readonly summaries: CachedMap<string, Summary>

  constructor(cache: Cache) {
    this.summaries = new CachedMap(cache)
  }

  /** Copies what is known to `bits`. Returns the number of the first document that it does not cover. */
  recall(key: string, bits: Address): number {
    const summary = this.summaries.get(key)
    if (!summary) return 0
    kernels.copyBytes(bits, summary.bits.address, bytesFor(summary.docs))
    return summary.docs
  }

  keep(key: string, bits: Address, docs: number): void {
    const summary = this.summaries.get(key) ?? new Summary()
    kernels.copyBytes(summary.bits.room(bytesFor(docs)), bits, bytesFor(docs))
    summary.docs = docs
    this.summaries.set(key, summary, summary.bits.capacity)
  }

  clear(): void {
    this.summaries.clear()
  }
}
