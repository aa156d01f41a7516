/** The parts that a query over shards is made of, and what a shard answers to each. All of it is JSON. */
import type { Key } from '../../codec/keys.js'
import type { SearchRequest } from '../../schema/queries.js'
import type { FacetValue, Hit } from '../../schema/results.js'
import type { FoundWord } from '../completer.js'
import type { Correction } from '../hits.js'
import type { Ranked } from '../rank.js'
import type { FactNames, Facts } from '../whole.js'

/** How the shards have come to read a query. */
export interface Understanding {
  fuzzy: boolean
  /** The text whose last word is completed, and whether that word may have typos. */
  completed?: { text: string; typos: boolean }
}

/** A hit of one shard. `doc` means something only there. */
export interface Candidate extends Ranked {
  id: string
  /** The version that wrote it and its place in that write: between them, the order of a single node. */
  birth: number
  place: number
  sortedBy?: (string | null)[]
}

export type Word = Omit<FoundWord, 'place'>

export interface Completions {
  stem: string
  /** The last word's term, and its holders in this shard. */
  holders: [term: string, holders: number]
  /** Every word without synonyms, in Base64. */
  list: string
  withSynonyms: Word[]
  /** If they are ordered by score, the best. */
  best: Word[]
}

/** The best hits of one completion. Unless the list `isCut`, it has all that score above the floor. */
export interface WordHits {
  hits: Candidate[]
  isCut: boolean
}

export interface Ranking {
  total: number
  byWord: WordHits[]
  best: Candidate[]
  sort: { isText: boolean; sign: number }[]
}

export interface Refinements {
  facets: Record<string, FacetValue[]>
  /** As text, since JSON has no infinity. */
  ranges: Record<string, [min: string, max: string]>
}

/** For each kind: what it takes besides the request, and what it gives. */
export interface Parts {
  survey: [FactNames, Facts]
  count: [Understanding, { total: number; needsTypos: boolean; completions?: Completions }]
  /** So many hits of each word that score above its floor, and `best` of all, as the request sorts them unless `byScore`. With `facetLimit`, the refinements too. */
  rank: [
    Understanding & {
      words: [Key, size: number, floor: number][]
      best: number
      byScore?: boolean
      facetLimit?: number
    },
    Ranking & Partial<Refinements>,
  ]
  trace: [{ doc: number }, Correction[]]
  show: [
    Understanding & { docs: number[]; spellings: [doc: number, Key][] },
    { hits: (Pick<Hit, 'highlights' | 'snippet'> & { json: string })[]; spellings: (string | null)[] },
  ]
  facet: [Understanding & { field: string; value: string }, FacetValue[]]
  /** This index's side of a join. */
  values: [{ field: string }, string[]]
  ids: [object, string[]]
}

export type PartKind = keyof Parts
export type Part<Kind extends PartKind = PartKind> = { [Each in Kind]: { kind: Each } & Parts[Each][0] }[Kind]

export interface PartRequest {
  part: Part
  request: SearchRequest
  /** The index is read as of this version, unless the request has `asOf`. */
  version: number
  /** Missing only for a survey. */
  facts?: Facts
  joinValues?: string[]
}

export type PartAnswer<Kind extends PartKind = PartKind> = { answer: Parts[Kind][1] } | { missing: FactNames }
