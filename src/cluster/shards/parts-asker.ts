/** Sends the parts of one query to the shards, with the facts of the whole collection that they need. */
import { sum } from '../../codec/arrays.js'
import { Mutex } from '../../engine/turns.js'
import type { Part, PartAnswer, PartKind, Parts } from '../../query/shards/parts.js'
import type { FactNames, Facts, FieldKinds, Sizes } from '../../query/whole.js'
import type { SearchRequest } from '../../schema/queries.js'
import type { Cut } from './messages.js'
import { type Session, Setback } from './session.js'

const MOST_TERMS = 20_000
const MOST_PATHS = 64

/** What is known of one index at one version. Later keystrokes find here what the earlier ones asked for. */
export class Knowledge {
  sizes: Sizes | undefined
  readonly holders = new Map<string, number>()
  readonly kinds = new Map<string, FieldKinds>()

  /** Queries under way keep the object that they began with, so one that is full is replaced, never emptied. */
  get isFull(): boolean {
    return this.holders.size > MOST_TERMS || this.kinds.size > MOST_PATHS
  }

  add(shards: Facts[]): void {
    const [first] = shards
    const total = (part: 'words' | 'docs'): number[] =>
      Array.from(first.sizes.totals[part], (_, field) => sum(shards, ({ sizes }) => sizes.totals[part][field]))
    this.sizes = {
      count: sum(shards, ({ sizes }) => sizes.count),
      totals: { words: total('words'), docs: total('docs') },
    }
    for (const [at, [term]] of first.holders.entries())
      this.holders.set(
        term,
        sum(shards, ({ holders }) => holders[at][1]),
      )
    for (const [at, [path]] of first.kinds.entries()) {
      const any = (kind: keyof FieldKinds): boolean => shards.some(({ kinds }) => kinds[at][1][kind])
      this.kinds.set(path, { text: any('text'), number: any('number'), date: any('date') })
    }
  }
}

export type IndexCut = Required<Cut>

export class PartsAsker {
  joinValues: string[] | undefined
  private readonly terms = new Set<string>()
  private readonly generations = new Map<number, number>()
  private readonly learning = new Mutex()

  constructor(
    readonly session: Session,
    readonly cut: IndexCut,
    readonly request: SearchRequest,
    private readonly knowledge: Knowledge,
  ) {}

  /** Makes these facts known, and sends them with every later part. */
  async learn({ terms, paths }: FactNames): Promise<Sizes> {
    const { knowledge } = this
    await this.learning.run(async () => {
      const unknown = {
        terms: [...new Set(terms)].filter((term) => !knowledge.holders.has(term)),
        paths: paths.filter((path) => !knowledge.kinds.has(path)),
      }
      if (knowledge.sizes && unknown.terms.length + unknown.paths.length === 0) return
      const surveys = await this.session.withEach((shard) =>
        this.send(shard, { kind: 'survey', ...unknown }, undefined),
      )
      knowledge.add(surveys.map((survey) => (survey as { answer: Facts }).answer))
    })
    for (const term of terms) this.terms.add(term)
    return knowledge.sizes as Sizes
  }

  /** For a fact that came with another part's answer. */
  know(term: string, holders: number): void {
    this.knowledge.holders.set(term, holders)
    this.terms.add(term)
  }

  /** `learn` must have been called. */
  async ask<Kind extends PartKind>(shard: number, part: Part<Kind> & { kind: Kind }): Promise<Parts[Kind][1]> {
    for (;;) {
      const { sizes, holders, kinds } = this.knowledge
      const facts: Facts = {
        sizes: sizes as Sizes,
        holders: Array.from(this.terms, (term) => [term, holders.get(term) as number]),
        kinds: [...kinds],
      }
      const answer = await this.send(shard, part as Part, facts)
      if ('answer' in answer) return answer.answer as Parts[Kind][1]
      await this.learn(answer.missing)
    }
  }

  askAll<Kind extends PartKind>(part: Part<Kind> & { kind: Kind }): Promise<Parts[Kind][1][]> {
    return this.session.withEach((shard) => this.ask<Kind>(shard, part))
  }

  private async send(shard: number, part: Part, facts: Facts | undefined): Promise<PartAnswer> {
    const { session, cut, request, joinValues } = this
    const asked = { part, request, facts, joinValues: facts && joinValues, version: cut.index.version }
    const timeoutMs = Math.max(1, Math.round(session.deadline - performance.now()))
    const answer = await session.ask(shard, cut, { kind: 'part', asked, timeoutMs })
    if ((this.generations.get(shard) ?? answer.generation) !== answer.generation)
      throw new Setback(shard, 'its replica was compacted meanwhile')
    this.generations.set(shard, answer.generation)
    return answer
  }
}
