/** What a query matches: exactly if it can, else with typos forgiven. */
import type { MatchRequest } from '../schema/queries.js'
import { composeHangul } from '../text/index.js'
import { Completer, type CompletionOrder, type FoundWord } from './completer.js'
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

/** Missing where completions are not wanted. */
export interface Completing {
  size: number
  order: CompletionOrder
}

function applyCorrections(q: string, corrections: Correction[]): string {
  return corrections.reduceRight(
    (text, change) => text.slice(0, change.start) + composeHangul(change.text) + text.slice(change.end),
    q,
  )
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

  constructor(scan: Scan, readings: Readings, candidates: Hits, request: OutcomeRequest, completing?: Completing) {
    this.scan = scan
    this.readings = readings
    this.candidates = candidates
    this.request = request
    this.clauses = this.parse(request.q)
    if (completing) this.complete(request.q, this.clauses, false, completing)
    if (request.typos === 'off' || !this.mayHaveTypos()) return
    const matchesExactly = this.total > 0
    if (matchesExactly && request.typos === 'auto') return
    this.fuzzy = true
    this.evaluated = undefined
    if (!matchesExactly && this.hits.count > 0) this.correct(completing)
  }

  /** Built only when needed: a keystroke mostly gets by with its completer. */
  get hits(): Hits {
    this.evaluated ??= new Evaluator(this.scan, this.readings, this.fuzzy).hits(this.clauses, this.candidates)
    return this.evaluated
  }

  get total(): number {
    return (this.fuzzy ? undefined : this.completer?.total) ?? this.hits.count
  }

  /** The best hits that hold a completion. */
  bestHits(word: FoundWord, size: number, excluded: readonly Ranked[] = []): Ranked[] {
    // With typos they were counted for the corrected query, but are ranked for the typed one.
    return (this.completer as Completer).bestHits(word, size, excluded, this.fuzzy ? this.hits : undefined)
  }

  private parse(q: string): Clause[] {
    const clauses = this.request.syntax === 'plain' ? parsePlain(q) : parseAdvanced(q, this.scan.layout.fields)
    return markPrefixes(clauses, q, this.request.prefix)
  }

  private mayHaveTypos(): boolean {
    const loose = positiveClauses(this.clauses).flatMap(({ kind, words }) => (kind === 'words' ? words : []))
    return loose.length > 0 && loose.length <= MOST_FUZZY_WORDS
  }

  private complete(q: string, clauses: Clause[], typos: boolean, { size, order }: Completing): void {
    const word = this.request.prefix === 'none' ? undefined : completedWord(clauses, q)
    if (!word) return
    const ending = new Evaluator(this.scan, this.readings, false).ending(clauses, this.candidates, typos)
    this.completer = new Completer(this.scan, ending, size, order)
    this.stem = q.slice(0, word.start)
  }

  /**
   * Understands the query as its best hit has it. Completions continue that reading, with only the
   * word being typed left open, so that choosing one gives exactly its count.
   */
  private correct(completing: Completing | undefined): void {
    const { q } = this.request
    const [best] = rankByScore(this.hits, 1)
    const traced = this.scan.scope.hold(Hits.single(best.doc, this.candidates.cells))
    traced.corrections = []
    const corrections = new Evaluator(this.scan, this.readings, true).hits(this.clauses, traced).corrections ?? []
    this.corrected = applyCorrections(q, corrections)
    if (!completing || !this.completer) return
    const last = corrections.at(-1)
    const open = last?.end === q.length && !last.respelled
    const text = applyCorrections(q, open ? corrections.slice(0, -1) : corrections)
    this.complete(text, this.parse(text), open, completing)
  }
}
