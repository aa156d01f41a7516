const LETTERS = [...'abcdefghijklmnopqrstuvwxyz']
const LONG_WORD = /[a-z]{5,}/g

/** Each edit takes the word from the chosen place on. */
const EDITS = [
  (tail, letter) => letter + tail.slice(1),
  (tail, letter) => letter + tail,
  (tail) => tail.slice(1),
  (tail) => tail.slice(1, 2) + tail[0] + tail.slice(2),
]

/**
 * Replaces, inserts, drops or swaps a letter, anywhere in one word of five letters or more.
 * Returns nothing if the text has no such word.
 */
export function withTypo(text, random) {
  const match = random.pick([...text.matchAll(LONG_WORD)])
  if (!match) return undefined
  const end = match.index + match[0].length
  for (;;) {
    const at = match.index + random.below(match[0].length)
    const edited = text.slice(0, at) + random.pick(EDITS)(text.slice(at, end), random.pick(LETTERS)) + text.slice(end)
    if (edited !== text) return edited
  }
}
