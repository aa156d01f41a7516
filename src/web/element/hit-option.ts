import type { Description, Hit } from '../../client/index.js'
import type { Option } from '../shared/combobox.js'
import { type Child, h } from '../shared/dom.js'
import { excerpt, withMarks } from '../shared/marked.js'
import { type Summary, summarise } from '../shared/summary.js'

const DETAILS = 3
const DETAIL_LENGTH = 80

/** For a document without prose: the values that matched, then its facets. */
function details({ others }: Summary, { facets }: Description): Child[] {
  const matched = others.filter(({ spans }) => spans.length > 0)
  const telling = new Set([...matched, ...others.filter(({ field }) => facets.includes(field))])
  return [...telling]
    .slice(0, DETAILS)
    .flatMap((leaf, at) => [at > 0 && ' · ', ...withMarks(excerpt(leaf, DETAIL_LENGTH))])
}

export function hitOption(
  hit: Hit,
  description: Description,
  titleField: string | undefined,
  pick: () => void,
): Option {
  const summary = summarise(hit, description, titleField)
  const below = summary.prose ? withMarks(summary.prose) : details(summary, description)
  return {
    kind: 'hit',
    content: [
      h('div', { class: 'title', part: 'title', dir: 'auto' }, ...withMarks(summary.title)),
      h('div', { class: 'snippet', part: 'snippet', dir: 'auto' }, ...below),
    ],
    pick,
  }
}
