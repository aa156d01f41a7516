/** The ways to read loose words: as typed, through a synonym, with typos, with a space more or less. */
import type { Census } from './scan.js'
import { countHolders } from './selection.js'
import type { Synonyms } from './synonyms.js'
import type { QueryWord } from './syntax/clauses.js'
import { ANY_FIELD, phrase, type Step, type WordRange, weighted, wordRanges, wordStep } from './terms.js'
import { allowedEdits, fuzzyRanges, LONGEST_FUZZY_WORD } from './typos/automaton.js'
import type { Lexicon } from './typos/lexicon.js'

/** What a synonym is worth beside the typed words. */
const SYNONYM = 0.8
/** A space is forgiven in this many letters or more, like any other edit. */
const LEAST_RESPACED = 4

/** One way to read the words from `from` up to some word. */
export interface Reading {
  from: number
  steps: Step[]
  /** For a synonym: the last word of the phrase it stands in for. */
  completes?: string
}

const betweenDigits = (left: string, right: string): boolean => /\d$/.test(left) && /^\d/.test(right)

export class Readings {
  private readonly scan: Census
  private readonly synonyms: Synonyms
  private readonly lexicon: Lexicon
  /** A query is read more than once: to match, to correct, to complete and to highlight. */
  private readonly fuzzy = new Map<string, WordRange[]>()

  constructor(scan: Census, synonyms: Synonyms, lexicon: Lexicon) {
    this.scan = scan
    this.synonyms = synonyms
    this.lexicon = lexicon
  }

  /** The most words that one reading covers. */
  get longest(): number {
    return Math.max(2, this.synonyms.longest)
  }

  /** The readings that end with word `last`. The first is that word by itself. */
  endingAt(words: QueryWord[], last: number, typos: boolean): Reading[] {
    const readings = [{ from: last, steps: [this.step(words[last], typos)] }, ...this.bySynonyms(words, last)]
    return typos ? [...readings, ...this.joined(words, last), ...this.split(words[last], last)] : readings
  }

  step({ word, prefix, field, start, end }: QueryWord, typos: boolean): Step {
    const exact = wordStep(word, prefix, field)
    const edits = typos ? allowedEdits(word) : 0
    if (edits === 0) return exact
    const key = `${exact.key}?`
    const ranges = (): WordRange[] => {
      if (!this.fuzzy.has(key))
        this.fuzzy.set(key, fuzzyRanges(this.lexicon.trie(this.scan.watchdog), word, prefix, edits))
      return this.fuzzy.get(key) as WordRange[]
    }
    return { ...exact, key, term: `${exact.term}?`, ranges, typed: { start, end } }
  }

  /** The words that a step's `term` stands for. */
  rangesOf(term: string): WordRange[] {
    const typos = term.endsWith('?')
    const exact = typos ? term.slice(0, -1) : term
    const word = { word: exact.slice(0, -1), prefix: exact.endsWith('*'), field: ANY_FIELD, start: 0, end: 0 }
    return this.step(word, typos).ranges()
  }

  bySynonyms(words: QueryWord[], last: number): Reading[] {
    const readings: Reading[] = []
    const { prefix, field } = words[last]
    for (let from = last; from >= 0 && last - from < this.synonyms.longest; from--) {
      const typed = words.slice(from, last + 1).map(({ word }) => word)
      for (const { word: completes, alternatives } of this.synonyms.find(typed, prefix)) {
        for (const other of alternatives) {
          const weight = (SYNONYM * typed.length) / other.length
          readings.push({
            from,
            completes,
            steps: phrase(other.map((word) => weighted(wordStep(word, false, field), weight))),
          })
        }
      }
    }
    return readings
  }

  private joined(words: QueryWord[], last: number): Reading[] {
    if (last === 0) return []
    const [left, right] = [words[last - 1], words[last]]
    const word = left.word + right.word
    if ([...word].length < LEAST_RESPACED || betweenDigits(left.word, right.word) || left.end > right.start) return []
    const step = weighted(wordStep(word, right.prefix, right.field, 1), 2)
    return [{ from: last - 1, steps: [{ ...step, typed: { start: left.start, end: right.end, respelling: word } }] }]
  }

  private split({ word, prefix, field, start, end }: QueryWord, from: number): Reading[] {
    const letters = [...word]
    if (letters.length < LEAST_RESPACED || letters.length > LONGEST_FUZZY_WORD) return []
    const exists = (part: string, isPrefix: boolean): boolean => countHolders(this.scan, wordRanges(part, isPrefix)) > 0
    const readings: Reading[] = []
    for (let cut = 1; cut < letters.length; cut++) {
      const [left, right] = [letters.slice(0, cut).join(''), letters.slice(cut).join('')]
      if (betweenDigits(left, right) || !exists(left, false) || !exists(right, prefix)) continue
      const first = { ...wordStep(left, false, field, 1), typed: { start, end, respelling: `${left} ${right}` } }
      readings.push({ from, steps: phrase([first, wordStep(right, prefix, field)].map((step) => weighted(step, 0.5))) })
    }
    return readings
  }
}
