import { once } from 'node:events'
import { type AddressInfo, createServer } from 'node:net'
import { onTestFinished } from 'vitest'

const LETTERS = 'abcdefghijklmnopqrstuvwxyz'

/** A port that this process holds on loopback until the test ends. */
export async function takenPort(): Promise<string> {
  const holder = createServer().listen(0, '127.0.0.1')
  onTestFinished(() => void holder.close())
  await once(holder, 'listening')
  return String((holder.address() as AddressInfo).port)
}

/** As many of `part(0)`, `part(1)`, ... as fit into `length`. */
export function filled(length: number, separator: string, part: (at: number) => string): string {
  let text = part(0)
  for (let at = 1; text.length + separator.length + part(at).length <= length; at++) text += separator + part(at)
  return text
}

export const WORDY_SETTINGS = { search: { text: 1 }, facets: ['tag'] }

/** Documents of 60 made-up words each, the same in every run. */
export function wordy(count: number, firstId = 0): object[] {
  let seed = firstId + 1
  const below = (bound: number): number => {
    seed = (seed * 48_271) % 2_147_483_647
    return seed % bound
  }
  const word = (): string => LETTERS[below(26)] + LETTERS[below(26)] + LETTERS[below(26)]
  return Array.from({ length: count }, (_, at) => ({
    id: firstId + at,
    n: at,
    tag: `t${at % 50}`,
    text: Array.from({ length: 60 }, word).join(' '),
  }))
}

const letter = (at: number): string => LETTERS[at % 26]

/** Each goes to a limit. `variant` makes it one that no cache has seen. */
export const costliest = (variant: number): object[] => [
  { q: filled(1024, '|', (at) => `${letter(at + variant)}*`), syntax: 'advanced', limit: 1000, highlight: true },
  { q: filled(1024, ' ', (at) => letter(at + variant)), prefix: 'all', typos: 'always', limit: 1000, highlight: true },
  { q: filled(1024, '|', (at) => `(${letter(at)}* NEAR/99 ${letter(at * 7 + variant)}*)`), syntax: 'advanced' },
  { filter: filled(65_536, ' AND ', (at) => `n!=${at + variant}`), sort: 'tag,n:desc', facets: ['*'], limit: 1000 },
]
