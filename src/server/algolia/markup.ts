/**
 * Puts a client's tags around matches. Text is escaped exactly once, by whoever makes HTML of it.
 *
 * InstantSearch asks for placeholder tags, escapes the value and then swaps them for <mark>. Autocomplete splits
 * the value at its placeholders and makes text nodes. Both would show our entities, so they get plain text.
 * Whoever asks for tags that are HTML, as the default <em> is, puts the value into a page as it comes.
 */
import type { Span } from '../../schema/results.js'
import type { SearchParameters } from './parameters.js'

/** The five that InstantSearch's components turn back. */
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' }
const WORD_JOINER = '\u2060'

const escapeHtml = (text: string): string => text.replace(/[&<>"']/g, (character) => ENTITIES[character])

/** A document must not open a highlight by spelling out a placeholder. The joiner is invisible. */
const breakPlaceholders = (text: string): string => text.replace(/(ais|aa)-(?=highlight)/g, `$&${WORD_JOINER}`)

export type Tags = Pick<SearchParameters, 'highlightPreTag' | 'highlightPostTag'>

/** `spans` are in order and apart. */
export function markUp(text: string, spans: Span[], { highlightPreTag, highlightPostTag }: Tags): string {
  const protect = /[<>]/.test(highlightPreTag + highlightPostTag) ? escapeHtml : breakPlaceholders
  let marked = ''
  let done = 0
  for (const [start, end] of spans) {
    marked += protect(text.slice(done, start)) + highlightPreTag + protect(text.slice(start, end)) + highlightPostTag
    done = end
  }
  return marked + protect(text.slice(done))
}
