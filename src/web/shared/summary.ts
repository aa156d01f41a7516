/** Decides what to show of a document of any shape, from the index's settings alone. */
import type { Description, Hit } from '../../client/index.js'
import { type Leaf, leavesOf } from './leaves.js'
import { cut, excerpt, type Marked } from './marked.js'

const TITLE_LENGTH = 140
const PROSE_LENGTH = 200
const TITLE_NAME = /(^|[._ ])(title|name|headline|label)$/i
const WEB_ADDRESS = /^https?:\/\/\S+$/i

export interface Summary {
  title: Marked
  /** The running text that best shows why the document matched. */
  prose?: Marked
  /** The values that are neither. */
  others: Leaf[]
}

/** 0 for a field that is not searched. */
function weightOf({ search, id }: Description, { field, isNumber }: Leaf): number {
  const named = Object.entries(search).find(([name]) => field === name || field.startsWith(`${name}.`))
  return named?.[1] ?? (field === id || isNumber ? 0 : (search['*'] ?? 0))
}

/** The first of those with the highest merit. */
function best(leaves: Leaf[], merit: (leaf: Leaf) => number): Leaf | undefined {
  return leaves.reduce<Leaf | undefined>((top, leaf) => (!top || merit(leaf) > merit(top) ? leaf : top), undefined)
}

function proseOf(candidates: Leaf[], { snippet }: Hit): [Leaf, Marked] | [] {
  const passages = candidates.filter(({ text, field, name }) => {
    const isListItem = field !== name
    return text.length > (isListItem ? PROSE_LENGTH : 40) || (!isListItem && text.split(' ').length > 2)
  })
  const leaf = best(passages, ({ text, spans }) => text.length + (spans.length > 0 ? 1e9 : 0))
  if (!leaf) return []
  if (snippet?.field !== leaf.name || leaf.text.length <= PROSE_LENGTH) return [leaf, excerpt(leaf, PROSE_LENGTH)]
  return [leaf, cut(leaf, snippet.start, snippet.start + snippet.text.length)]
}

export function summarise(hit: Hit, description: Description, titleField?: string): Summary {
  const leaves = leavesOf(hit)
  const searched = leaves.filter((leaf) => weightOf(description, leaf) > 0 && !WEB_ADDRESS.test(leaf.text))
  const title =
    leaves.find(({ field }) => field === titleField) ??
    best(searched, (leaf) => weightOf(description, leaf) * (TITLE_NAME.test(leaf.field) ? 1.5 : 1))
  const [passage, prose] = proseOf(
    searched.filter((leaf) => leaf !== title && !description.facets.includes(leaf.field)),
    hit,
  )
  return {
    title: excerpt(title ?? { text: hit.id, spans: [] }, TITLE_LENGTH),
    prose,
    others: leaves.filter((leaf) => leaf !== title && leaf !== passage),
  }
}
