import { type Child, h } from '../../shared/dom.js'

export const card = (title: string, about: string, ...children: Child[]): HTMLElement =>
  h('section', { class: 'card', 'aria-label': title }, h('h2', {}, title), h('p', {}, about), ...children)

/** Values by their names. */
export const figures = (values: Record<string, string>): HTMLElement =>
  h(
    'dl',
    { class: 'figures' },
    ...Object.entries(values).map(([name, value]) => h('div', {}, h('dt', {}, name), h('dd', {}, value))),
  )
