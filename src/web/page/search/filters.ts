import { h } from '../../shared/dom.js'
import type { Context } from '../view.js'
import type { Answer } from './ask.js'
import { FacetPanel } from './facet-panel.js'
import { RangePanel } from './range-panel.js'
import { rangeFields, refinedFields } from './refinements.js'
import type { Panel } from './section.js'

/** Further panels start folded, unless they are in use. */
const OPEN_FACETS = 3
const OPEN_RANGES = 1

/** The column of facets and ranges. On a phone it is behind a button. */
export class Filters {
  readonly element = h('aside', { id: 'filters', 'aria-label': 'Filters' })
  readonly toggle = h('button', { type: 'button', class: 'button toggle', 'aria-controls': 'filters' }, 'Filters')
  private readonly panels: Panel[]

  constructor(context: Context) {
    const { description, router } = context
    const refined = refinedFields(router.state, description)
    const opened = (panel: Panel, field: string, isEarly: boolean): Panel => {
      panel.element.open = isEarly || refined.includes(field)
      return panel
    }
    this.panels = [
      ...description.facets.map((field, at) => opened(new FacetPanel(context, field), field, at < OPEN_FACETS)),
      ...rangeFields(description).map((range, at) =>
        opened(new RangePanel(context, range), range.field, at < OPEN_RANGES),
      ),
    ]
    this.element.hidden = this.panels.length === 0
    this.toggle.hidden = this.element.hidden
    this.toggle.ariaExpanded = 'false'
    this.toggle.onclick = () => {
      this.toggle.ariaExpanded = String(this.element.classList.toggle('unfolded'))
    }
  }

  show(answer: Answer): void {
    for (const panel of this.panels) panel.show(answer)
    // Not before the first answer, which decides what each panel holds.
    if (!this.element.hasChildNodes()) this.element.append(...this.panels.map(({ element }) => element))
  }
}
