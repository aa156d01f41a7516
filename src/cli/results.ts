import type { CompleteResult, Description, Hit, Span } from '../schema/results.js'
import { bold, counted, dim, grouped, printable } from './terminal.js'

const ELLIPSIS = '…'

/** `text` cut to `width`, with its spans in bold. */
function marked(text: string, spans: Span[], width: number): string {
  const shown = printable(
    text.length > width ? `${text.slice(0, Math.max(0, width - 1)).toWellFormed()}${ELLIPSIS}` : text,
  )
  let line = ''
  let at = 0
  for (const [start, end] of spans.filter((span) => span[0] < shown.length)) {
    line += shown.slice(at, start) + bold(shown.slice(start, end))
    at = end
  }
  return line + shown.slice(at)
}

function valueAt(document: Record<string, unknown>, path: string): unknown {
  if (Object.hasOwn(document, path)) return document[path]
  return path
    .split('.')
    .reduce((value: unknown, name) => (value as Record<string, unknown> | undefined)?.[name], document)
}

function hitLines({ id, document, highlights, snippet }: Hit, { search }: Description, width: number): string[] {
  const byWeight = Object.keys(search).sort((a, b) => search[b] - search[a])
  const [title, ...others] = byWeight.filter((field) => typeof valueAt(document, field) === 'string')
  const other = others.find((field) => valueAt(document, field) !== id)
  const line = (field: string, room: number): string =>
    marked(
      valueAt(document, field) as string,
      highlights && Object.hasOwn(highlights, field) ? highlights[field] : [],
      room,
    )
  const label = marked(id, [], 30)
  const heading = `${title === undefined ? '' : `${line(title, width - label.length - 2)}  `}${dim(label)}`
  if (snippet && snippet.field !== title) return [heading, `  ${marked(snippet.text, snippet.highlights, width - 2)}`]
  return other === undefined ? [heading] : [heading, `  ${line(other, width - 2)}`]
}

export function resultLines(result: CompleteResult, index: Description, width: number): string[] {
  const { total, corrected, tookMs, completions, hits } = result
  const summary = `${counted(total, 'hit')}${corrected === undefined ? '' : ` for "${printable(corrected)}"`} in ${tookMs.toFixed(1)} ms`
  const countWidth = Math.max(0, ...completions.map(({ count }) => grouped(count).length))
  const sections = [
    [dim(summary)],
    completions.map(
      ({ text, count }) => `${dim(grouped(count).padStart(countWidth))}  ${marked(text, [], width - countWidth - 2)}`,
    ),
    hits.flatMap((hit) => hitLines(hit, index, width)),
  ]
  return sections.filter((lines) => lines.length > 0).flatMap((lines, at) => (at === 0 ? lines : ['', ...lines]))
}
