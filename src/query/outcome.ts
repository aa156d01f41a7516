/** What a query matches: exactly if it can, else with typos forgiven. */
import type { MatchRequest } from '../schema/queries.js'
import { composeHangul } from '../text/index.js'
import { Completer, type Completing, type FoundWord } from './completer.js'
import { Evaluator } from './evaluator.js'
import { type Correction, Hits } from './hits.js'
import { type Ranked, rankByScore } from './rank.js'
import type { Readings } from './readings.js'
import type { Scan } from './scan.js'
import { parseAdvanced } from './syntax/advanced.js'
import { type Clause, completedWord, markPrefixes, positiveClauses } from './syntax/clauses.js'
import { parsePlain } from './syntax/plain.js'

/** A longer query is pasted, not typed, and forgiving it would be costly. */
const MOST_FUZZY_WORDS = 32

export type OutcomeRequest = Pick<MatchRequest, 'q' | 'prefix' | 'typos' | 'syntax'>

function applyCorrections(q: string, corrections: Correction[]): string {
  return corrections.reduceRight(
    (text, change) => text.slice(0, change.start) + composeHangul(change.text) + text.slice(change.end),
    q,
  )
}

/** The query as its best hit has it, and the text to complete: only the word being typed is left open. */
export function understand(q: string, corrections: Correction[]): { corrected: string; text: string; typos: boolean } {
  const last = corrections.at(-1)
  const isOpen = last?.end === q.length && !last.respelled
  const text = applyCorrections(q, isOpen ? corrections.slice(0, -1) : corrections)
  return { corrected: applyCorrections(q, corrections), text, typos: isOpen }
}

export class Outcome {
  readonly clauses: Clause[]
  /** Whether hits may have typos. */
  fuzzy = false
  corrected: string | undefined
  completer: Completer | undefined
  /** What comes before the completed word in a completion's text. */
  stem = ''
  private readonly scan: Scan
  private readonly readings: Readings
  private readonly candidates: Hits
  private readonly request: OutcomeRequest
  private evaluated: Hits | undefined

  constructor(scan: Scan, readings: Readings, candidates: Hits, request: OutcomeRequest) {
    this.scan = scan
    this.readings = readings
    this.candidates = candidates
    this.request = request
    this.clauses = this.parse(request.q)
  }

  /** Counts the completions, if they are wanted, and forgives typos as the request says. Shards decide this together. */
  settle(completing?: Completing): this {
    const { q } = this.request
    if (completing) this.complete(q, false, completing)
    if (!this.needsTypos()) return this
    const matchesExactly = this.total > 0
    this.fuzzy = true
    this.evaluated = undefined
    if (!completing || matchesExactly || this.hits.count === 0) return this
    // Completions continue the reading of the best hit, so that choosing one gives exactly its count.
    const understood = understand(q, this.correctionsOf(rankByScore(this.hits, 1)[0].doc))
    this.corrected = understood.corrected
    if (this.completer) this.complete(understood.text, understood.typos, completing)
    return this
  }

  /** Built only when needed: a keystroke mostly gets by with its completer. */
  get hits(): Hits {
    this.evaluated ??= new Evaluator(this.scan, this.readings, this.fuzzy).hits(this.clauses, this.candidates)
    return this.evaluated
  }

  get total(): number {
    return (this.fuzzy ? undefined : this.completer?.total) ?? this.hits.count
  }

  /** The best hits that hold a completion, and score above `floor`. */
  bestHits(
    word: Pick<FoundWord, 'key' | 'place'>,
    size: number,
    excluded: readonly Ranked[] = [],
    floor?: number,
  ): Ranked[] {
    // With typos they were counted for the corrected query, but are ranked for the typed one.
    return (this.completer as Completer).bestHits(word, size, excluded, this.fuzzy ? this.hits : undefined, floor)
  }

  /** Whether typos are to be forgiven, going by the exact hits in this index. */
  needsTypos(): boolean {
    const { typos } = this.request
    if (typos === 'off' || (typos === 'auto' && this.total > 0)) return false
    const loose = positiveClauses(this.clauses).flatMap(({ kind, words }) => (kind === 'words' ? words : []))
    return loose.length > 0 && loose.length <= MOST_FUZZY_WORDS
  }

  /** Completes the last word of `q`, if it is a prefix. `typos` applies to that word alone. */
  complete(q: string, typos: boolean, completing: Completing | undefined): void {
    const clauses = q === this.request.q ? this.clauses : this.parse(q)
    const word = this.request.prefix === 'none' ? undefined : completedWord(clauses, q)
    if (!word) return
    const ending = new Evaluator(this.scan, this.readings, false).ending(clauses, this.candidates, typos)
    this.completer = new Completer(this.scan, ending, completing)
    this.stem = q.slice(0, word.start)
  }

  /** The typos by which a hit matches. */
  correctionsOf(doc: number): Correction[] {
    const traced = this.scan.scope.hold(Hits.single(doc, this.candidates.cells))
    traced.corrections = []
    return new Evaluator(this.scan, this.readings, true).hits(this.clauses, traced).corrections ?? []
  }

  private parse(q: string): Clause[] {
    const clauses = this.request.syntax === 'plain' ? parsePlain(q) : parseAdvanced(q, this.scan.layout.fields)
    return markPrefixes(clauses, q, this.request.prefix)
  }
}
