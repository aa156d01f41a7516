import { createRandom } from '../lib/random.js'

const SEED = 3
/** Above the ids of every corpus. */
const FIRST_NEW_ID = 10_000_000

/** Batches of a corpus's text. If `overwrite`, every second document replaces a random one; the rest are new. */
export function drawBatches(documents, { size, count, overwrite }) {
  const random = createRandom(SEED)
  const victims = overwrite ? random.sample(Array(documents.length).keys(), Math.ceil((size * count) / 2)) : []
  let written = 0
  function nextDocument() {
    const number = written++
    const id = overwrite && number % 2 === 0 ? victims[(number / 2) % victims.length] : FIRST_NEW_ID + number
    return { ...documents.at(random.below(documents.length)), id: String(id) }
  }
  return Array.from({ length: count }, () => Array.from({ length: size }, nextDocument))
}

export function* inBatches(documents, size) {
  for (let at = 0; at < documents.length; at += size) yield documents.slice(at, at + size)
}
