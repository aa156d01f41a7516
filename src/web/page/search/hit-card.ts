import type { Description, Hit } from '../../../client/index.js'
import { type Child, h } from '../../shared/dom.js'
import type { Leaf } from '../../shared/leaves.js'
import { ownLink } from '../../shared/links.js'
import { excerpt, withMarks } from '../../shared/marked.js'
import { summarise } from '../../shared/summary.js'
import { formatNumber, labelOf } from '../wording.js'

const LEAST_FACTS = 3
const MOST_FACTS = 6
const VALUES_A_FACT = 4
const VALUE_LENGTH = 70

const matches = ({ spans }: Leaf): boolean => spans.length > 0

function byField(leaves: Leaf[]): Map<string, Leaf[]> {
  const groups = new Map<string, Leaf[]>()
  for (const leaf of leaves) {
    if (!groups.has(leaf.field)) groups.set(leaf.field, [])
    groups.get(leaf.field)?.push(leaf)
  }
  return groups
}

/** The `count` items of the lowest rank, in their own order. */
function foremost<Item>(items: Item[], count: number, rankOf: (item: Item) => number): Item[] {
  const kept = new Set(items.toSorted((a, b) => rankOf(a) - rankOf(b)).slice(0, count))
  return items.filter((item) => kept.has(item))
}

function valueOfLeaf(leaf: Leaf, { id }: Description): Child[] {
  const isQuantity = leaf.isNumber && !matches(leaf) && leaf.field !== id
  return isQuantity ? [formatNumber(Number(leaf.text))] : withMarks(excerpt(leaf, VALUE_LENGTH))
}

/** The fields worth a line: those that matched or order the hits, a number or two, and those the settings name. */
function tellingFields(others: Leaf[], { facets, search, boost, id }: Description, sort: string): [string, Leaf[]][] {
  const groups = [...byField(others)]
  const numbers = groups.filter(([field, [first]]) => first.isNumber && field !== id).map(([field]) => field)
  const figures = boost ? [boost] : numbers.slice(0, 2)
  const rankOf = ([field, leaves]: [string, Leaf[]]): number => {
    if (leaves.some(matches) || sort.startsWith(`${field}:`)) return 0
    if (figures.includes(field)) return 1
    // An id says something only if it is a path.
    if (field === id) return /[/.]/.test(leaves[0].text) ? 2 : 4
    return facets.includes(field) || Object.hasOwn(search, field) ? 2 : 3
  }
  const ranked = (rank: number): number => groups.filter((group) => rankOf(group) <= rank).length
  const count = Math.max(Math.min(ranked(2), MOST_FACTS), Math.min(ranked(3), LEAST_FACTS))
  return foremost(groups, count, rankOf)
}

function facts(others: Leaf[], description: Description, sort: string): HTMLElement[] {
  return tellingFields(others, description, sort).map(([field, leaves]) => {
    const values = foremost(leaves, VALUES_A_FACT, (leaf) => Number(!matches(leaf)))
    const parts = values.flatMap((leaf, at) => [at > 0 && ', ', ...valueOfLeaf(leaf, description)])
    const rest = leaves.length > values.length && ` +${leaves.length - values.length}`
    return h('div', {}, h('dt', {}, labelOf(field)), h('dd', { dir: 'auto' }, ...parts, rest))
  })
}

/** Written out only when it is opened: a document may be megabytes long. */
function source({ id, document }: Hit): HTMLElement {
  const text = h('pre')
  const ontoggle = (): void => {
    text.textContent ||= JSON.stringify(document, null, 2)
  }
  return h('details', { class: 'source', ontoggle }, h('summary', { 'aria-label': `JSON of ${id}` }, 'JSON'), text)
}

export function hitCard(hit: Hit, description: Description, sort: string): HTMLElement {
  const { title, prose, others } = summarise(hit, description)
  const href = ownLink(hit)
  const heading = href ? [h('a', { href }, ...withMarks(title))] : withMarks(title)
  const listed = facts(others, description, sort)
  return h(
    'li',
    { class: 'hit' },
    h('h2', { dir: 'auto' }, ...heading),
    prose && h('p', { dir: 'auto' }, ...withMarks(prose)),
    listed.length > 0 && h('dl', {}, ...listed),
    source(hit),
  )
}
