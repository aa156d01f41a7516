import { fromKey, type Key } from '../../codec/keys.js'
import type { CompleteRequest } from '../../schema/queries.js'
import type { Completion, Document, Hit } from '../../schema/results.js'
import { composeHangul, documentWords, queryWords, type Word } from '../../text/index.js'
import type { Listed } from '../interleave.js'
import type { Outcome } from '../outcome.js'
import type { Readings } from '../readings.js'
import type { Scan } from '../scan.js'
import { Highlighter, mergeSpans, waysToMatch } from './highlight.js'
import { project } from './projection.js'
import { chooseSnippet, type MarkedValue } from './snippet.js'
import { type SearchedValue, searchedValues } from './values.js'

/** Roughly how fast a document is parsed and searched for its words. */
const CHARACTERS_A_MILLISECOND = 20_000

export const shown = (key: Key): string => composeHangul(fromKey(key))

interface Stored {
  json: string
  parsed: Document
  values?: SearchedValue[]
  /** Once it is highlighted: for each value, its words that have a stem of the highlighter. */
  words?: Word[][]
}

/** Turns document numbers and keys into hits and completions. Each stored document is read at most once. */
export class Presenter {
  private readonly scan: Scan
  private readonly outcome: Outcome
  private readonly request: CompleteRequest
  private readonly highlighter: Highlighter | undefined
  private readonly stored = new Map<number, Stored>()

  constructor(scan: Scan, readings: Readings, outcome: Outcome, request: CompleteRequest) {
    this.scan = scan
    this.outcome = outcome
    this.request = request
    if (request.highlight) this.highlighter = new Highlighter(waysToMatch(outcome.clauses, readings, outcome.fuzzy))
  }

  hit({ doc, score, completion }: Listed): Hit {
    const { revisions } = this.scan.reader
    const { fields, asOf } = this.request
    const hit: Hit = { id: revisions.ids.idOf(doc), score, document: {} }
    if (completion !== undefined) hit.completion = shown(completion)
    if (asOf !== undefined) hit.version = revisions.birthOf(doc)
    if (fields?.length !== 0) hit.document = project(this.read(doc).json, this.read(doc).parsed, fields)
    if (this.highlighter) this.highlight(hit, this.read(doc), this.highlighter)
    return hit
  }

  /** `listed` are hits already found for some of the completions; they save a search for a spelling. */
  completions(listed: Listed[]): Completion[] {
    const { outcome } = this
    return (outcome.completer?.words ?? []).map((found) => {
      const { key, count } = found
      const word = shown(key)
      if (this.request.fields?.length === 0) return { word, text: outcome.stem + word, count }
      const holder = listed.find(({ completion }) => completion === key) ?? outcome.bestHits(found, 1)[0]
      return { word, text: outcome.stem + ((holder && this.spelling(holder.doc, key)) ?? word), count }
    })
  }

  private read(doc: number): Stored {
    let known = this.stored.get(doc)
    if (!known) {
      const json = this.scan.reader.cachedJson(doc)
      this.scan.watchdog.check(json.length / CHARACTERS_A_MILLISECOND)
      known = { json, parsed: JSON.parse(json), values: undefined, words: undefined }
      this.stored.set(doc, known)
    }
    return known
  }

  private valuesOf(stored: Stored): SearchedValue[] {
    stored.values ??= searchedValues(stored.parsed, this.scan.layout)
    return stored.values
  }

  /** Only a spelling that reads back as just this word will do: `Wi-Fi` for `wifi` would be another query. */
  spelling(doc: number, key: Key): string | undefined {
    const word = fromKey(key)
    const stored = this.read(doc)
    const known = this.highlighter?.stems.some((stem) => key.startsWith(stem)) ? stored.words : undefined
    for (const [at, { text }] of this.valuesOf(stored).entries()) {
      const found = (known?.[at] ?? documentWords(text, [key])).find((candidate) => candidate.word === word)
      if (!found) continue
      const spelling = text.slice(found.start, found.end)
      if (spelling === word) return word
      const reread = queryWords(`${spelling} `)
      if (reread.length === 1 && reread[0].word === word) return spelling
    }
    return undefined
  }

  private highlight(hit: Hit, stored: Stored, highlighter: Highlighter): void {
    const words = this.valuesOf(stored).map(({ text }) => documentWords(text, highlighter.stems))
    const values = this.valuesOf(stored).map(
      ({ name, field, text }, at): MarkedValue => ({ name, text, marks: highlighter.marks(text, field, words[at]) }),
    )
    stored.words = words
    hit.highlights = Object.fromEntries(
      values.filter(({ marks }) => marks.length > 0).map(({ name, marks }) => [name, mergeSpans(marks)]),
    )
    const snippet = chooseSnippet(values)
    if (snippet) hit.snippet = snippet
  }
}
