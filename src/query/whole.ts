/** What a shard must know of the whole collection to score and to filter as a single node would. */

export interface FieldKinds {
  text: boolean
  number: boolean
  date: boolean
}

/** How many documents there are, the total length of each searched field, and how many documents have it. */
export interface Sizes {
  count: number
  totals: { words: ArrayLike<number>; docs: ArrayLike<number> }
}

/** As of one version. Each is a sum over the shards. */
export interface Facts {
  sizes: Sizes
  /** By the `term` of a step. */
  holders: [term: string, holders: number][]
  kinds: [path: string, kinds: FieldKinds][]
}

export interface FactNames {
  terms: string[]
  paths: string[]
}

/** Ends a shard's part of a query, which is asked again with these facts. */
export class MissingFacts extends Error implements FactNames {
  constructor(
    readonly terms: string[],
    readonly paths: string[],
  ) {
    super('Facts of the whole collection are missing.')
  }
}

export class Whole {
  readonly sizes: Sizes
  private readonly holders: Map<string, number>
  private readonly kinds: Map<string, FieldKinds>

  constructor({ sizes, holders, kinds }: Facts) {
    this.sizes = sizes
    this.holders = new Map(holders)
    this.kinds = new Map(kinds)
  }

  holdersOf(term: string): number {
    const holders = this.holders.get(term)
    if (holders === undefined) throw new MissingFacts([term], [])
    return holders
  }

  kindsOf(path: string): FieldKinds {
    const kinds = this.kinds.get(path)
    if (!kinds) throw new MissingFacts([], [path])
    return kinds
  }
}
