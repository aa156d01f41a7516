/** The JSON of answers. Documents keep the digits they were written with. */
import type { CompleteResult, Completion, Hit, Snippet, Span } from '../../schema/results.js'
import { JsonOutput } from './json-output.js'
import { documentJsons, ownJson } from './projection.js'

function writeSpan(json: JsonOutput, span: Span): void {
  json.mark('[')
  json.number(span[0])
  json.mark(',')
  json.number(span[1])
  json.mark(']')
}

function writeCompletion(json: JsonOutput, { word, text, count }: Completion): void {
  json.mark('{"word":')
  json.string(word)
  json.mark(',"text":')
  json.string(text)
  json.mark(',"count":')
  json.number(count)
  json.mark('}')
}

function writeHighlights(json: JsonOutput, highlights: Record<string, Span[]>): void {
  const names = Object.keys(highlights)
  json.mark(',"highlights":{')
  for (let at = 0; at < names.length; at++) {
    if (at > 0) json.mark(',')
    json.string(names[at])
    json.mark(':')
    json.list(highlights[names[at]], writeSpan)
  }
  json.mark('}')
}

function writeSnippet(json: JsonOutput, { field, text, highlights, start }: Snippet): void {
  json.mark(',"snippet":{"field":')
  json.string(field)
  json.mark(',"text":')
  json.string(text)
  json.mark(',"highlights":')
  json.list(highlights, writeSpan)
  json.mark(',"start":')
  json.number(start)
  json.mark('}')
}

function writeHit(
  json: JsonOutput,
  { id, score, completion, version, highlights, snippet }: Hit,
  document: string,
): void {
  json.mark('{"id":')
  json.string(id)
  json.mark(',"score":')
  json.number(score)
  json.mark(',"document":')
  json.raw(document)
  if (completion !== undefined) {
    json.mark(',"completion":')
    json.string(completion)
  }
  if (version !== undefined) {
    json.mark(',"version":')
    json.number(version)
  }
  if (highlights) writeHighlights(json, highlights)
  if (snippet) writeSnippet(json, snippet)
  json.mark('}')
}

/** Like JSON.stringify, for any result of the library. */
export function stringifyExactly(result: object): string {
  const documents = documentJsons(result)
  if (!documents) return ownJson(result) ?? JSON.stringify(result)
  const json = new JsonOutput()
  const answer = result as CompleteResult
  let opening = '{"'
  for (const name in answer) {
    const value = answer[name as keyof CompleteResult]
    if (value === undefined) continue
    json.mark(opening)
    json.mark(name)
    json.mark('":')
    if (name === 'hits') json.list(answer.hits, (_, hit, at) => writeHit(json, hit, documents[at]))
    else if (name === 'completions') json.list(answer.completions, writeCompletion)
    else if (typeof value === 'number') json.number(value)
    else json.raw(JSON.stringify(value))
    opening = ',"'
  }
  json.mark('}')
  return json.toString()
}
