import { type Key, successor } from '../codec/keys.js'
import { COUNTING, SCORING } from '../codec/run.js'
import type { Vocabulary } from '../codec/vocabulary.js'
import { kernels } from '../kernels/kernels.js'
import { extend } from './extend.js'
import { type Hits, unite } from './hits.js'
import { beginRanking, type Ranked, rankByScore, takeRanking } from './rank.js'
import { type Scan, worthOf } from './scan.js'
import { countHolders, findWord, matchStep, Selections, selectWord, type WordPlace } from './selection.js'
import { restrictedTo, type Step } from './terms.js'
import { Top } from './top.js'

export type CompletionOrder = 'count' | 'score'

export interface FoundWord {
  key: Key
  count: number
  /** Its count or the score of its best hit, as the order demands. Typos lower it below all words with fewer. */
  merit: number
  /** Missing for a word with synonyms. */
  place: WordPlace | undefined
}

/** The last word of a query, when it is a prefix. */
export interface Ending {
  /** The hits of the words before it. */
  before: Hits
  step: Step
  /** For completions that have synonyms, the hits of those. */
  synonyms: Map<Key, Hits>
}

export interface Completing {
  size: number
  order: CompletionOrder
  /** Also adds every word to the kernels' word list, except those with synonyms. */
  lists?: boolean
}

export const byMerit = (a: Omit<FoundWord, 'place'>, b: Omit<FoundWord, 'place'>): number =>
  b.merit - a.merit || (a.key < b.key ? -1 : 1)

/** The completions of an ending: how many, the best of them, and the best hits of each. */
export class Completer {
  /** The documents that hold some completion. Missing where synonyms add to them. */
  total: number | undefined = 0
  wordCount = 0
  readonly words: FoundWord[]
  private readonly scan: Scan
  readonly withSynonyms: FoundWord[] = []
  readonly ending: Ending
  /** Of the last word. Counted only if the words before it have hits. */
  holders = 0
  private readonly size: number
  private readonly top: Top<FoundWord>

  /** Without `completing` it counts nothing, and only ranks the hits of words that `find` is asked for. */
  constructor(scan: Scan, ending: Ending, completing: Completing | undefined) {
    this.scan = scan
    this.ending = ending
    this.size = completing?.size ?? 0
    this.top = new Top<FoundWord>(this.size, byMerit)
    if (completing) {
      const { size, order, lists = false } = completing
      if (ending.before.count > 0) this.countWords(size > 0 && order === 'score', lists)
      for (const key of ending.synonyms.keys()) this.countWithSynonyms(key, order)
    }
    this.words = this.top.sorted()
  }

  /** Missing if no hit can have the word. */
  find(key: Key): Pick<FoundWord, 'key' | 'place'> | undefined {
    const { before, step, synonyms } = this.ending
    if (synonyms.has(key)) return { key, place: undefined }
    const place = before.count > 0 ? findWord(this.scan, step, key) : undefined
    return place && { key, place }
  }

  /** The best hits of the query completed with this word. If `scored` is given, they are taken from there. */
  bestHits(
    { key, place }: Pick<FoundWord, 'key' | 'place'>,
    size: number,
    excluded: readonly Ranked[],
    scored?: Hits,
    floor?: number,
  ): Ranked[] {
    const { scan } = this
    const { before, step } = this.ending
    if (!place) {
      const hits = this.hitsOf(key)
      beginRanking(size, excluded, floor)
      kernels.offerHitsAmong((scored ?? hits).address, hits.address)
      return takeRanking()
    }
    const worth = worthOf(scan, step, this.holders)
    beginRanking(size, excluded, floor)
    if (!selectWord(scan, step, place)) return []
    if (!scored && !step.link) kernels.offerSelection(before.address, worth)
    else if (matchStep(before, step) === 0) return []
    else if (scored) kernels.offerHitsAmongMatches(scored.address)
    else kernels.offerMatches(before.address, worth)
    return takeRanking()
  }

  /** For a word with synonyms: the hits of the query completed with it. */
  private hitsOf(key: Key): Hits {
    const { before, step, synonyms } = this.ending
    const own = extend(this.scan, before, restrictedTo(step, key), this.holders)
    return unite(this.scan.scope, own, synonyms.get(key) as Hits)
  }

  private countWithSynonyms(key: Key, order: CompletionOrder): void {
    const { scope } = this.scan
    const { mark } = scope
    const hits = this.hitsOf(key)
    const { count } = hits
    if (count > 0) {
      this.wordCount++
      this.total = undefined
      const word = { key, count, merit: order === 'score' ? rankByScore(hits, 1)[0].score : count, place: undefined }
      this.withSynonyms.push(word)
      this.top.offer(word)
    }
    scope.keepOnly(mark)
  }

  private countWords(byScore: boolean, lists: boolean): void {
    const { scan } = this
    const { before, step, synonyms } = this.ending
    const everything = before === scan.everything
    const worth = byScore ? worthOf(scan, step, scan.whole ? 0 : countHolders(scan, step.ranges())) : 0
    const selections = Selections.of(scan, step, byScore ? SCORING : COUNTING)
    const marks = kernels.beginCounting(before.address)
    const summarises = scan.latest && !byScore && !step.link && !selections.inOneBlock
    const markedDocs = summarises ? scan.summaries.recall(step.key, marks) : 0
    const docs = scan.reader.revisions.count
    while (selections.next()) {
      if (step.link) {
        matchStep(before, step)
        kernels.countMatches()
        if (byScore) kernels.scoreWords(before.address, worth)
      } else if (byScore) kernels.scoreSelection(before.address, worth)
      else if (everything) kernels.countSelectionInAll(before.address, markedDocs)
      else if (markedDocs > 0) kernels.countSelectionUnmarked(before.address, markedDocs)
      else kernels.countSelection(before.address)
      if (synonyms.size > 0) this.passOverSynonyms(selections.block.vocabulary)
      if (lists) kernels.listWords()
      if (this.size > 0 || !lists) this.offerWords(selections, byScore)
    }
    if (summarises && (everything || markedDocs > 0) && markedDocs < docs) scan.summaries.keep(step.key, marks, docs)
    this.holders = selections.holders
    if (selections.holders > 0) this.total = kernels.countMarked(before.address)
  }

  private passOverSynonyms(vocabulary: Vocabulary): void {
    const [first, last] = [vocabulary.key(0), vocabulary.key(vocabulary.size - 1)]
    for (const key of this.ending.synonyms.keys()) {
      if (key < first || key > last) continue
      const term = vocabulary.seek(key)
      if (vocabulary.isBelow(term, successor(key))) kernels.passOverWord(term)
    }
  }

  /** Blocks come in the order of their words, so a word that only ties with the worst so far has lost. */
  private offerWords({ block: { vocabulary }, index: block }: Selections, byScore: boolean): void {
    const { top } = this
    kernels.beginTop(this.size, top.worst?.merit ?? Number.NEGATIVE_INFINITY)
    this.wordCount += kernels.offerWords(byScore)
    for (let rank = 0, count = kernels.sortTop(); rank < count; rank++) {
      const term = kernels.topItem(rank)
      const merit = kernels.topMerit(rank)
      if (merit < (top.worst?.merit ?? merit)) break
      const key = vocabulary.key(term)
      top.offer({ key, merit, count: kernels.countOfWord(term), place: { key, block, term, vocabulary } })
    }
  }
}
