import { fill, h } from '../shared/dom.js'
import type { Router } from './router.js'
import { readState, type State } from './state.js'

const VIEWS: [State['view'], string][] = [
  ['search', 'Search'],
  ['stats', 'Stats'],
]

/** The name, the choice of index and of view, and a way to drop the key. */
export class Header {
  readonly element: HTMLElement
  private readonly router: Router
  private readonly indexes = h('select', { 'aria-label': 'Index', hidden: true })
  private readonly views = h('nav', { 'aria-label': 'Views', hidden: true })
  private readonly forget: HTMLElement

  constructor(router: Router, forgetKey: () => void) {
    this.router = router
    this.forget = h('button', { type: 'button', class: 'quiet', hidden: true, onclick: forgetKey }, 'Forget key')
    this.indexes.onchange = () => router.go({ ...readState(''), view: router.state.view, index: this.indexes.value })
    const name = h('h1', {}, 'half', h('span', {}, 'word'))
    this.element = h('header', {}, name, this.indexes, this.forget, this.views)
  }

  showIndexes(names: string[], current: string, hasKey: boolean): void {
    fill(this.indexes, ...names.map((name) => h('option', {}, name)))
    this.indexes.value = current
    this.indexes.hidden = names.length === 0
    this.views.hidden = names.length === 0
    this.forget.hidden = !hasKey
  }

  update(): void {
    const { view: current, page } = this.router.state
    const links = VIEWS.map(([view, label]) =>
      this.router.link({ view, page }, { 'data-key': view, 'aria-current': view === current && 'page' }, label),
    )
    fill(this.views, ...links)
  }
}
