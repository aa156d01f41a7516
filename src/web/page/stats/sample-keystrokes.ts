import { summarise } from '../../shared/summary.js'
import type { Context } from '../view.js'

const TITLES = 12
const KEYS_A_TITLE = 10
/** Deeper pages take longer to rank, and would not make a better sample. */
const DEEPEST = 5000

/** What a box holds after each key, as the titles of some of the index's documents are typed into it. */
export async function* sampleKeystrokes({ index, description }: Context, signal: AbortSignal): AsyncGenerator<string> {
  for (let count = 0; count < TITLES; count++) {
    const offset = Math.floor(Math.random() * Math.min(description.documents, DEEPEST))
    const { hits } = await index.search({ offset, limit: 1, completions: 0 }, { signal })
    const letters = hits.flatMap((hit) => [...summarise(hit, description).title.text].slice(0, KEYS_A_TITLE))
    for (let typed = 1; typed <= letters.length; typed++) yield letters.slice(0, typed).join('')
  }
}
