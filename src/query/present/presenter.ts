import { fromKey, isAscii, type Key } from '../../codec/keys.js'
import type { CompleteRequest } from '../../schema/queries.js'
import type { Completion, Document, Hit } from '../../schema/results.js'
import { composeHangul, findWords, queryWords, Stems, type Word } from '../../text/index.js'
import type { Listed } from '../interleave.js'
import type { Outcome } from '../outcome.js'
import type { Readings } from '../readings.js'
import type { Scan } from '../scan.js'
import { Highlighter, mergeSpans, waysToMatch } from './highlight.js'
import { isWhole, keepJsons, project, projectJson } from './projection.js'
import { chooseSnippet, type MarkedValue } from './snippet.js'
import { type SearchedValue, searchedValues } from './values.js'

/** Roughly how fast a document is parsed and searched for its words. */
const CHARACTERS_A_MILLISECOND = 20_000

export const shown = (key: Key): string => (isAscii(key) ? key : composeHangul(fromKey(key)))

/** A hit without anything of its stored document. */
export function bareHit(id: string, { score, completion }: Listed, version: number | undefined): Hit {
  const hit: Hit = { id, score, document: {} }
  if (completion !== undefined) hit.completion = shown(completion)
  if (version !== undefined) hit.version = version
  return hit
}

/** Assigning to `__proto__` would make no property. */
function setOwn<T>(object: Record<string, T>, name: string, value: T): void {
  if (name === '__proto__')
    Object.defineProperty(object, name, { value, enumerable: true, writable: true, configurable: true })
  else object[name] = value
}

interface Stored {
  json: string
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

  /** `asJson` promises that they will only be stringified, so whole documents are left unparsed. */
  hits(listed: Listed[], asJson: boolean): Hit[] {
    const { revisions } = this.scan.reader
    const { fields, asOf } = this.request
    const ids = revisions.ids.idsOf(listed)
    const parses = fields?.length !== 0 && !(asJson && isWhole(fields))
    const hits = listed.map((found, at) => {
      const hit = bareHit(ids[at], found, asOf === undefined ? asOf : revisions.birthOf(found.doc))
      if (parses) hit.document = project(JSON.parse(this.read(found.doc).json), fields)
      if (this.highlighter) this.highlight(hit, this.read(found.doc), this.highlighter)
      return hit
    })
    if (fields?.length !== 0)
      keepJsons(
        hits,
        listed.map(({ doc }) => this.read(doc).json),
        fields,
      )
    return hits
  }

  /** The JSON of a hit's `document`. */
  jsonOf(doc: number, document: Document): string {
    const { fields } = this.request
    return fields?.length === 0 ? '{}' : projectJson(this.read(doc).json, document, fields)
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
      known = { json, values: undefined, words: undefined }
      this.stored.set(doc, known)
    }
    return known
  }

  private valuesOf(stored: Stored): SearchedValue[] {
    stored.values ??= searchedValues(stored.json, this.scan.layout)
    return stored.values
  }

  /** Only a spelling that reads back as just this word will do: `Wi-Fi` for `wifi` would be another query. */
  spelling(doc: number, key: Key): string | undefined {
    const word = fromKey(key)
    const stored = this.read(doc)
    const known = this.highlighter?.stems.list.some((stem) => key.startsWith(stem)) ? stored.words : undefined
    for (const [at, { text }] of this.valuesOf(stored).entries()) {
      const found = (known?.[at] ?? findWords(text, new Stems([key]))).find((candidate) => candidate.word === word)
      if (!found) continue
      const spelling = text.slice(found.start, found.end)
      if (spelling === word) return word
      const reread = queryWords(`${spelling} `)
      if (reread.length === 1 && reread[0].word === word) return spelling
    }
    return undefined
  }

  private highlight(hit: Hit, stored: Stored, highlighter: Highlighter): void {
    const values: MarkedValue[] = []
    const highlights: Hit['highlights'] = {}
    stored.words = []
    for (const { name, field, text } of this.valuesOf(stored)) {
      const words = highlighter.candidates(text)
      const marks = highlighter.marks(text, field, words)
      const spans = mergeSpans(marks)
      stored.words.push(words)
      values.push({ name, text, marks, spans })
      if (spans.length > 0) setOwn(highlights, name, spans)
    }
    hit.highlights = highlights
    const snippet = chooseSnippet(values)
    if (snippet) hit.snippet = snippet
  }
}
