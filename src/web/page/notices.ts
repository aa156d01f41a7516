/** What the page says when it has nothing else to show. Each notice tells what to do next. */
import { RequestError } from '../../client/index.js'
import { type Child, h } from '../shared/dom.js'
import { messageOf } from '../shared/format.js'
import { SERVER } from './connection.js'

export const notice = (title: string, advice: string, ...rest: Child[]): HTMLElement =>
  h('div', { class: 'notice' }, h('h2', {}, title), h('p', {}, advice), ...rest)

export const action = (label: string, onclick: () => void): HTMLElement =>
  h('button', { type: 'button', class: 'button', onclick }, label)

export const hasCode = (error: unknown, ...codes: RequestError['code'][]): boolean =>
  error instanceof RequestError && codes.includes(error.code)

export function failureNotice(error: unknown, retry: () => void, ...rest: Child[]): HTMLElement {
  const [title, advice] = hasCode(error, 'unreachable')
    ? ['The server does not answer', 'Check your connection, and that “halfword serve” is still running.']
    : ['That did not work', messageOf(error)]
  const element = notice(title, advice, action('Try again', retry), ...rest)
  element.setAttribute('role', 'alert')
  return element
}

/** For a server without indexes, or an `index` without documents. */
export function nothingLoadedNotice(reload: () => void, index?: string): HTMLElement {
  return notice(
    index ? 'This index has no documents yet' : 'Nothing to search yet',
    'Load a CSV, JSON or Excel file, or a folder of pages:',
    h('code', {}, `halfword load FILE ${index ? `--index ${index} ` : ''}--url ${SERVER}`),
    action('Look again', reload),
  )
}
