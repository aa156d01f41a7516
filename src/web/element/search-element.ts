import type { Hit } from '../../client/index.js'
import { Latest } from '../../client/latest.js'
import { Combobox } from '../shared/combobox.js'
import { completionOption } from '../shared/completion.js'
import { h, searchIcon } from '../shared/dom.js'
import { counted, messageOf } from '../shared/format.js'
import { ownLink, templateLink } from '../shared/links.js'
import styles from './element.css'
import { hitOption } from './hit-option.js'
import { type Answer, Source } from './source.js'

const DEFAULT_HITS = 5
const DEFAULT_COMPLETIONS = 4
const SOURCE_ATTRIBUTES = ['server', 'search-key', 'index']

/** `<halfword-search>`. Its attributes, events and parts are listed in docs/page.md. */
export class SearchElement extends HTMLElement {
  static defaultServer: string
  static readonly observedAttributes = [...SOURCE_ATTRIBUTES, 'filter', 'label', 'placeholder']

  readonly #latest = new Latest()
  readonly #status = h('div', { class: 'status', part: 'status', role: 'status' })
  readonly #box = new Combobox({
    onInput: () => this.#search(),
    onSubmit: (q) => {
      this.#setOpen(false)
      this.#emit('submit', { q })
    },
  })
  readonly #panel = h('div', { class: 'panel', part: 'panel' }, this.#box.list, this.#status)
  #source: Source | undefined

  constructor() {
    super()
    const { input } = this.#box
    const root = this.attachShadow({ mode: 'open', delegatesFocus: true })
    // Unlike a style element, a constructed sheet needs no exception in the site's Content-Security-Policy.
    const sheet = new CSSStyleSheet()
    sheet.replaceSync(styles)
    root.adoptedStyleSheets = [sheet]
    root.append(searchIcon(), input, this.#panel)
    for (const type of ['focus', 'click']) input.addEventListener(type, () => this.#setOpen(true))
    this.#panel.addEventListener('mousedown', (event) => event.preventDefault())
    input.addEventListener('blur', () => this.#setOpen(false))
    input.addEventListener('keydown', ({ key, isComposing }) => {
      if (!isComposing && (key === 'Escape' || key === 'ArrowDown' || key === 'ArrowUp'))
        this.#showPanel(key !== 'Escape')
    })
    this.#label()
    this.#showPanel(false)
  }

  /** The text in the box. */
  get value(): string {
    return this.#box.input.value
  }

  set value(text: string) {
    this.#box.write(text)
    this.#search()
  }

  attributeChangedCallback(name: string): void {
    if (SOURCE_ATTRIBUTES.includes(name)) this.#source = undefined
    if (name === 'label' || name === 'placeholder') this.#label()
    else this.#search()
  }

  disconnectedCallback(): void {
    this.#latest.cancel()
  }

  #attribute(name: string): string | undefined {
    return this.getAttribute(name) || undefined
  }

  #label(): void {
    this.#box.input.setAttribute('aria-label', this.#attribute('label') ?? 'Search')
    this.#box.input.placeholder = this.getAttribute('placeholder') ?? 'Search'
  }

  #showPanel(shown: boolean): void {
    this.#panel.classList.toggle('closed', !shown)
  }

  #setOpen(open: boolean): void {
    this.#showPanel(open)
    if (open) this.#box.open()
    else this.#box.close()
  }

  /** False if a listener prevented the default. */
  #emit(type: string, detail: object): boolean {
    const init = { detail, bubbles: true, composed: true, cancelable: true }
    return this.dispatchEvent(new CustomEvent(`halfword-${type}`, init))
  }

  async #search(): Promise<void> {
    const q = this.value
    this.#setOpen(this.shadowRoot?.activeElement === this.#box.input)
    if (q.trim() === '') {
      this.#latest.cancel()
      return this.#say('')
    }
    try {
      const answer = await this.#latest.run((signal) => this.#ask(q, signal))
      if (answer) this.#show(q, answer)
    } catch (error) {
      this.#say('Search is unavailable. Try again in a moment.')
      if (this.#emit('error', { error })) console.error(`halfword-search: ${messageOf(error)}`)
    }
  }

  #ask(q: string, signal: AbortSignal): Promise<Answer> {
    const [server = SearchElement.defaultServer, key, index] = SOURCE_ATTRIBUTES.map((name) => this.#attribute(name))
    this.#source ??= new Source(server, key, index)
    const limit = Number(this.#attribute('limit') ?? DEFAULT_HITS)
    const completions = Number(this.#attribute('completions') ?? DEFAULT_COMPLETIONS)
    return this.#source.complete({ q, limit, completions, filter: this.#attribute('filter'), highlight: true }, signal)
  }

  #say(message: string): void {
    this.#box.show([])
    this.#status.textContent = message
  }

  #show(q: string, { result, description }: Answer): void {
    const { completions, hits, total, corrected } = result
    const accept = (query: string): void => {
      this.value = query
    }
    this.#box.show([
      ...completions.map((completion) => completionOption(completion, { label: completion.text, typed: q }, accept)),
      ...hits.map((hit) => hitOption(hit, description, this.#attribute('title-field'), () => this.#select(hit))),
    ])
    this.#status.textContent =
      total === 0
        ? 'No results. Try fewer or shorter words.'
        : counted(total, 'result') + (corrected ? ` for “${corrected.trim()}”` : '')
  }

  #select(hit: Hit): void {
    const template = this.#attribute('link')
    const url = template ? templateLink(hit, template, document.baseURI) : ownLink(hit, document.baseURI)
    this.#setOpen(false)
    if (this.#emit('select', { hit, url }) && url) location.assign(url)
  }
}
