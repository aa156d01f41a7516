import { withRoom } from '../codec/arrays.js'
import { type Key, wordRange } from '../codec/keys.js'
import type { DecodedBlock } from '../store/decoded-block.js'
import { WordCounter } from './count-words.js'
import { extend } from './extend.js'
import { type Hits, unite } from './hits.js'
import { BestDocs, type Ranked, rankByScore } from './rank.js'
import type { Scan } from './scan.js'
import { countHolders, editsOfKind, type Selection } from './selection.js'
import { stepMatches, stepSelections, type WeighedMatches, weigh } from './step-matches.js'
import { restrictedTo, type Step } from './terms.js'
import { Top } from './top.js'
import { FILLS, isBetter } from './trail.js'

export type CompletionOrder = 'count' | 'score'

export interface FoundWord {
  key: Key
  count: number
  edits: number
  /** Its count or the score of its best hit, as the order demands. */
  merit: number
}

/** The last word of a query, when it is a prefix. */
export interface Ending {
  /** The hits of the words before it. */
  before: Hits
  step: Step
  /** For completions that have synonyms, the hits of those. */
  synonyms: Map<Key, Hits>
}

const byMerit = (a: FoundWord, b: FoundWord): number =>
  a.edits - b.edits || b.merit - a.merit || (a.key < b.key ? -1 : 1)

let bestScores: Float64Array = new Float64Array(0)

/** Whether the same word in another field of the document is the posting that counts. */
function isOutdone(
  { docs, terms, wordOf }: DecodedBlock,
  { postings, count, gains, trails }: WeighedMatches,
  at: number,
): boolean {
  const [doc, word] = [docs[postings[at]], wordOf[terms[postings[at]]]]
  let other = at
  while (other > 0 && docs[postings[other - 1]] === doc) other--
  for (; other < count && docs[postings[other]] === doc; other++) {
    if (wordOf[terms[postings[other]]] === word && isBetter(gains[other], trails[other], gains[at], trails[at]))
      return true
  }
  return false
}

/** The completions of an ending: how many, the best of them, and the best hits of each. */
export class Completer {
  /** The documents that hold some completion. Missing where synonyms add to them. */
  total: number | undefined = 0
  wordCount = 0
  readonly words: FoundWord[]
  private readonly scan: Scan
  private readonly ending: Ending
  private holders = 0
  private readonly top: Top<FoundWord>

  constructor(scan: Scan, ending: Ending, size: number, order: CompletionOrder) {
    this.scan = scan
    this.ending = ending
    this.top = new Top(size, byMerit)
    if (ending.before.count > 0) this.countWords(size > 0 && order === 'score')
    for (const key of ending.synonyms.keys()) {
      const hits = this.hitsOf(key)
      if (hits.count === 0) continue
      this.wordCount++
      this.total = undefined
      const merit = order === 'score' ? rankByScore(scan.scorer, hits, 1)[0].score : hits.count
      this.top.offer({ key, count: hits.count, edits: 0, merit })
    }
    this.words = this.top.sorted()
  }

  /** The hits of the query completed with this word. */
  hitsOf(key: Key): Hits {
    const { before, step, synonyms } = this.ending
    const own = extend(this.scan, before, restrictedTo(step, wordRange(key)), this.holders)
    const others = synonyms.get(key)
    return others ? unite([own, others]) : own
  }

  /** The best `size` of `hitsOf(key)`, found without building those. */
  bestHits(key: Key, size: number): Ranked[] {
    if (this.ending.synonyms.has(key)) return rankByScore(this.scan.scorer, this.hitsOf(key), size)
    const { scan } = this
    const { before } = this.ending
    const step = restrictedTo(this.ending.step, wordRange(key))
    const worth = step.weight * scan.scorer.rarity(this.holders)
    const best = new BestDocs(size)
    for (const selection of stepSelections(scan, step)) {
      const { docs } = selection.block
      const { postings, count, gains, trails } = weigh(scan, selection, stepMatches(selection, before, step), before)
      for (let at = 0; at < count; ) {
        const doc = docs[postings[at]]
        let chosen = at++
        for (; at < count && docs[postings[at]] === doc; at++) {
          if (isBetter(gains[at], trails[at], gains[chosen], trails[chosen])) chosen = at
        }
        const earlier = before.scores ? before.scores[before.slotOf(doc)] : 0
        const score = scan.scorer.finish(doc, earlier + worth * gains[chosen], trails[chosen])
        if (score > best.threshold) best.offer(doc, score)
      }
    }
    return best.sorted()
  }

  private countWords(byScore: boolean): void {
    const { before, step } = this.ending
    const counter = new WordCounter(this.scan, before, step)
    const worth = byScore ? step.weight * this.scan.scorer.rarity(countHolders(this.scan, step.ranges())) : 0
    for (const selection of stepSelections(this.scan, step)) {
      this.holders += selection.holders
      const counts = counter.count(selection)
      this.offerWords(selection, counts, byScore ? this.scoreWords(selection, worth) : undefined)
    }
    this.total = counter.total
  }

  /** The score of each word's best hit. */
  private scoreWords(selection: Selection, worth: number): Float64Array {
    const { scan } = this
    const { before, step } = this.ending
    const { docs, terms, wordOf } = selection.block
    const weighed = weigh(scan, selection, stepMatches(selection, before, step), before)
    const { postings, count, gains, trails } = weighed
    bestScores = withRoom(bestScores, selection.to).fill(0, selection.from, selection.to)
    const scores = bestScores
    for (let at = 0; at < count; at++) {
      const doc = docs[postings[at]]
      const word = wordOf[terms[postings[at]]]
      const earlier = before.scores ? before.scores[before.slotOf(doc)] : 0
      const score = scan.scorer.finish(doc, earlier + worth * gains[at], trails[at])
      if (score > scores[word] && !(trails[at] & FILLS && isOutdone(selection.block, weighed, at))) scores[word] = score
    }
    return scores
  }

  private offerWords(
    { block, from, to, kinds }: Selection,
    counts: Int32Array,
    scores: Float64Array | undefined,
  ): void {
    const { top } = this
    const { synonyms } = this.ending
    let worst = top.worst
    for (let word = from; word < to; word++) {
      if (counts[word] === 0) continue
      if (synonyms.size > 0 && synonyms.has(block.vocabulary.key(word))) continue
      this.wordCount++
      const merit = scores ? scores[word] : counts[word]
      let term = word
      while (kinds[term] === 0) term++
      const edits = editsOfKind(kinds[term])
      // Words come in order, so one that only ties has lost.
      if (worst && (edits === worst.edits ? merit <= worst.merit : edits > worst.edits)) continue
      top.offer({ key: block.vocabulary.key(word), count: counts[word], edits, merit })
      worst = top.worst
    }
  }
}
