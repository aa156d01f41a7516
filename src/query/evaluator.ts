import { type Key, toKey } from '../codec/keys.js'
import type { Ending } from './completer.js'
import { extend } from './extend.js'
import { type Hits, NO_HITS, subtract, unite } from './hits.js'
import type { Readings } from './readings.js'
import { remember, type Scan } from './scan.js'
import type { Clause, QueryWord } from './syntax/clauses.js'
import { chain, type Step, wordStep } from './terms.js'

type Chain = Extract<Clause, { kind: 'chain' }>

export const stepsOf = ({ words, links }: Chain): Step[] =>
  chain(
    words.map(({ word, prefix, field }) => wordStep(word, prefix, field)),
    links,
  )

/** Narrows hits by clauses, from left to right. What the earlier words found is kept for the next keystroke. */
export class Evaluator {
  private readonly scan: Scan
  private readonly readings: Readings
  private readonly typos: boolean

  constructor(scan: Scan, readings: Readings, typos: boolean) {
    this.scan = scan
    this.readings = readings
    this.typos = typos
  }

  /** The hits of a whole query. Its last step is not kept: the next keystroke changes it. */
  hits(clauses: Clause[], start: Hits): Hits {
    return this.fold(clauses, start, (hits, clause, at) => this.apply(clause, hits, at < clauses.length - 1))
  }

  /** Everything but the last word, which must be the one to complete. `typos` applies to that word alone. */
  ending(clauses: Clause[], candidates: Hits, typos: boolean): Ending {
    const { scope } = this.scan
    const last = clauses[clauses.length - 1] as Extract<Clause, { words: QueryWord[] }>
    const start = this.fold(clauses.slice(0, -1), candidates, (hits, clause) => this.apply(clause, hits, true))
    const synonyms = new Map<Key, Hits>()
    if (last.kind === 'chain') {
      const steps = stepsOf(last)
      return { before: this.follow(steps.slice(0, -1), start, true), step: steps[steps.length - 1], synonyms }
    }
    const at = last.words.length - 1
    const reached = this.reach(last.words.slice(0, at), start, true)
    for (const { from, steps, completes } of this.readings.bySynonyms(last.words, at)) {
      const key = toKey(completes as string)
      synonyms.set(key, unite(scope, synonyms.get(key) ?? NO_HITS, this.follow(steps, reached[from], false)))
    }
    return { before: reached[at], step: this.readings.step(last.words[at], typos), synonyms }
  }

  private apply(clause: Clause, before: Hits, keep: boolean): Hits {
    if (before.count === 0) return NO_HITS
    switch (clause.kind) {
      case 'words':
        return this.reach(clause.words, before, keep)[clause.words.length]
      case 'chain':
        return this.follow(stepsOf(clause), before, keep)
      case 'all':
        return this.fold(clause.clauses, before, (hits, inner) => this.apply(inner, hits, keep))
      case 'any':
        return this.fold(clause.clauses, NO_HITS, (hits, inner) =>
          this.unite(hits, this.apply(inner, before, keep), keep),
        )
      case 'not': {
        const unwanted = new Evaluator(this.scan, this.readings, false).apply(clause.clause, before, keep)
        return this.kept(`${before.id}-${unwanted.id}`, keep && !before.corrections, () =>
          subtract(this.scan.scope, before, unwanted),
        )
      }
    }
  }

  /** The hits after none of the words, after one, and so on, by whichever reading. Only the last few stay valid. */
  private reach(words: QueryWord[], start: Hits, keep: boolean): Hits[] {
    const { scope } = this.scan
    const { mark } = scope
    const reached = [start]
    for (let last = 0; last < words.length; last++) {
      const keepThese = keep || last < words.length - 1
      const open = reached.slice(-this.readings.longest)
      const ways = open.some((hits) => hits.count > 0) ? this.readings.endingAt(words, last, this.typos) : []
      reached.push(
        this.fold(ways, NO_HITS, (hits, { from, steps }) =>
          this.unite(hits, this.follow(steps, reached[from], keepThese), keepThese),
        ),
      )
      if (last >= this.readings.longest) scope.keepOnly(mark, ...reached.slice(-this.readings.longest))
    }
    return reached
  }

  private follow(steps: Step[], start: Hits, keep: boolean): Hits {
    return this.fold(steps, start, (before, step, at) => {
      const worthKeeping = (keep || at < steps.length - 1) && before.count > 0 && !before.corrections
      return this.kept(`${before.id} ${step.key}`, worthKeeping, () => extend(this.scan, before, step))
    })
  }

  private unite(a: Hits, b: Hits, keep: boolean): Hits {
    if (a.count === 0 || b.count === 0) return a.count === 0 ? b : a
    return this.kept(`${a.id}|${b.id}`, keep && !a.corrections, () => unite(this.scan.scope, a, b))
  }

  /** Like reduce, but only the latest hits stay in memory. */
  private fold<Item>(items: Item[], start: Hits, next: (hits: Hits, item: Item, at: number) => Hits): Hits {
    const { scope } = this.scan
    const { mark } = scope
    let hits = start
    for (let at = 0; at < items.length; at++) {
      hits = next(hits, items[at], at)
      if (at > 0) scope.keepOnly(mark, hits)
    }
    return hits
  }

  private kept(key: string, keep: boolean, compute: () => Hits): Hits {
    return keep ? remember(this.scan, key, compute) : compute()
  }
}
