import { type Layout, namedField, textField } from '../../schema/layout.js'
import type { Document, Hit, Span } from '../../schema/results.js'
import { documentWords, queryWords } from '../../text/index.js'
import { covers, keepPositions, type Leaf, reshape, selector } from './attributes.js'
import { excerpt } from './excerpt.js'
import { markUp } from './markup.js'
import type { SearchParameters } from './parameters.js'

const DEFAULT_SNIPPET_WORDS = 10

type Found = Pick<Hit, 'id' | 'document' | 'highlights'>
type Describe = (leaf: Leaf, text: string, spans: Span[]) => object | undefined

interface Match {
  matchLevel: 'none' | 'partial' | 'full'
  matchedWords: string[]
}

/** `body:20` is 20 words of `body`. A pattern with a name comes before `*`. */
function snippetSizes(attributes: string[]): { pattern: string; size: number }[] {
  return attributes
    .map((attribute) => {
      const [, pattern = attribute, size = DEFAULT_SNIPPET_WORDS] = /^(.*):(\d+)$/s.exec(attribute) ?? []
      return { pattern, size: Number(size) }
    })
    .sort((a, b) => Number(a.pattern === '*') - Number(b.pattern === '*'))
}

function holdsMatch(result: unknown): boolean {
  if (typeof result !== 'object' || result === null) return false
  const { matchLevel } = result as Partial<Match>
  return typeof matchLevel === 'string' ? matchLevel !== 'none' : Object.values(result).some(holdsMatch)
}

/** Gives the hits of one request Algolia's form. */
export class HitWriter {
  private readonly parameters: SearchParameters
  private readonly words: string[]
  private readonly isRetrieved: (path: string) => boolean
  private readonly isHighlighted: (leaf: Leaf) => boolean
  private readonly snippets: { pattern: string; size: number }[]

  /** `query` is the query as understood. */
  constructor(parameters: SearchParameters, layout: Layout, query: string) {
    const { attributesToRetrieve, attributesToHighlight, attributesToSnippet } = parameters
    const isListed = attributesToHighlight && selector(attributesToHighlight)
    this.parameters = parameters
    this.words = [...new Set(queryWords(query).map(({ word }) => word))]
    this.isRetrieved = selector(attributesToRetrieve)
    this.isHighlighted = ({ value, path }) =>
      isListed?.(path) ?? (typeof value === 'string' ? textField : namedField)(layout, path) !== -1
    this.snippets = snippetSizes(attributesToSnippet)
  }

  /** The last three fields always replace a document's own, which clients would trust as markup. */
  write(hit: Found): Document {
    const retrieved = reshape(hit.document, {
      leaf: ({ value, path }) => (this.isRetrieved(path) ? value : undefined),
      items: keepPositions,
    })
    return {
      ...retrieved,
      objectID: hit.id,
      _highlightResult: this.describeValues(hit, (leaf, text, spans) => this.highlight(leaf, text, spans)),
      _snippetResult:
        this.snippets.length > 0
          ? this.describeValues(hit, (leaf, text, spans) => this.snippet(leaf, text, spans))
          : undefined,
    }
  }

  private describeValues({ document, highlights = {} }: Found, describe: Describe): Document | undefined {
    return reshape(document, {
      leaf(leaf) {
        if (typeof leaf.value === 'object') return undefined
        return describe(leaf, String(leaf.value), Object.hasOwn(highlights, leaf.place) ? highlights[leaf.place] : [])
      },
      items: this.parameters.restrictHighlightAndSnippetArrays ? (items) => items.filter(holdsMatch) : keepPositions,
    })
  }

  private highlight(leaf: Leaf, text: string, spans: Span[]): object | undefined {
    if (!this.isHighlighted(leaf)) return undefined
    const unmarked = spans.map(([start], at) => text.slice(spans[at - 1]?.[1] ?? 0, start)).join('')
    const fullyHighlighted =
      spans.length > 0 ? !/[\p{L}\p{N}]/u.test(unmarked + text.slice(spans[spans.length - 1][1])) : undefined
    return { value: markUp(text, spans, this.parameters), ...this.match(text, spans), fullyHighlighted }
  }

  private snippet({ path }: Leaf, whole: string, allSpans: Span[]): object | undefined {
    const size = this.snippets.find(({ pattern }) => covers(pattern, path))?.size
    if (!size) return undefined
    const { text, spans, cutBefore, cutAfter } = excerpt(whole, allSpans, size)
    const ellipsis = this.parameters.snippetEllipsisText
    const parts = [cutBefore && ellipsis, markUp(text, spans, this.parameters), cutAfter && ellipsis]
    return { value: parts.filter(Boolean).join(' '), matchLevel: this.match(text, spans).matchLevel }
  }

  /** Spans do not say which word they match, so a synonym or a typo is attributed only in a query of one word. */
  private match(text: string, spans: Span[]): Match {
    const { words } = this
    if (spans.length === 0) return { matchLevel: 'none', matchedWords: [] }
    if (words.length === 1) return { matchLevel: 'full', matchedWords: words }
    const marked = documentWords(spans.map(([start, end]) => text.slice(start, end)).join(' '))
    const matchedWords = words.filter((word) => marked.some((found) => found.word.startsWith(word)))
    return { matchLevel: matchedWords.length === words.length ? 'full' : 'partial', matchedWords }
  }
}
