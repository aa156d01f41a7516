import { h } from '../../shared/dom.js'
import { formatCount } from '../../shared/format.js'
import type { Router } from '../router.js'

/** The first page, the last, and three around the current one. */
function pagesShown(page: number, last: number): number[] {
  const middle = Math.max(2, Math.min(page, last - 1))
  return [...new Set([1, middle - 1, middle, middle + 1, last])].filter((shown) => shown <= last)
}

export function paging(router: Router, page: number, last: number): HTMLElement {
  const step = (to: number, label: string, arrow: string): HTMLElement =>
    to >= 1 && to <= last
      ? router.link({ page: to }, { 'aria-label': label }, arrow)
      : h('span', { 'aria-hidden': 'true' })
  const numbers = pagesShown(page, last).flatMap((shown, at, all) => [
    at > 0 && shown > all[at - 1] + 1 && h('span', { class: 'gap', 'aria-hidden': 'true' }, '…'),
    router.link(
      { page: shown },
      { 'aria-label': `Page ${formatCount(shown)}`, 'aria-current': shown === page && 'page' },
      formatCount(shown),
    ),
  ])
  const links = [step(page - 1, 'Previous page', '←'), ...numbers, step(page + 1, 'Next page', '→')]
  return h('nav', { class: 'paging', 'aria-label': 'Pages' }, ...links)
}
