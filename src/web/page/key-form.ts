import { h } from '../shared/dom.js'
import { messageOf } from '../shared/format.js'
import { hasCode, notice } from './notices.js'

const WORDING = {
  search: ['This server needs a key', 'Enter the search key or the admin key that it was started with.', 'Key'],
  admin: ['Blocks need the admin key', 'Enter the key that the server was given as --admin-key.', 'Admin key'],
}

function explain(error: unknown): string {
  if (hasCode(error, 'unauthorized')) return 'The server does not know that key. Check it and try again.'
  return messageOf(error)
}

export function keyForm(needed: keyof typeof WORDING, submit: (key: string) => Promise<void>): HTMLElement {
  const [title, advice, label] = WORDING[needed]
  // It has no name, so no submission could put the key into a URL.
  const input = h('input', { type: 'password', required: true, autocomplete: 'off', 'aria-label': label })
  const problem = h('p', { class: 'problem', role: 'alert' })
  const onsubmit = (event: Event): void => {
    event.preventDefault()
    problem.textContent = ''
    submit(input.value.trim()).catch((error) => {
      problem.textContent = explain(error)
      input.select()
    })
  }
  const form = h('form', { onsubmit }, input, h('button', { class: 'button primary' }, 'Unlock'))
  return notice(title, `${advice} It is kept until this tab is closed.`, form, problem)
}
