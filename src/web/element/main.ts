import { SearchElement } from './search-element.js'

const TAG = 'halfword-search'

// A module script has no `currentScript`.
const script = document.currentScript ?? document.querySelector(`script[src*="${TAG}.js"]`)
SearchElement.defaultServer = new URL('.', (script as HTMLScriptElement | null)?.src || location.href).href

if (!customElements.get(TAG)) customElements.define(TAG, SearchElement)
