/** Three ways to rank a block's words, each followed by the shipped coder. This is AssemblyScript. */
import { outputLength, restartOutput } from '../../src/kernels/assembly/codec/stream'
import { rankByMoveToFront, writeRanked } from '../../src/kernels/assembly/codec/zipf'
// biome-ignore lint/style/useImportType: AssemblyScript has no type imports
import { dropTemporaries, Ints, temporary } from '../../src/kernels/assembly/memory'

export { resizeBytes } from '../../src/kernels/assembly/memory'

export const SORTED = 0
export const PLAIN = 1
export const REFINED = 2
/** As in the shipped ranking, so that only the order differs. */
const LISTED_FREQUENCY = 4

/** A bottom-up merge sort, most frequent first. */
function sortByFrequency(symbols: Ints, count: i32, frequencies: Ints): void {
  let source = symbols
  let target = temporary<i32>(count)
  for (let width = 1; width < count; width *= 2) {
    for (let from = 0; from < count; from += 2 * width) {
      const middle = min(count, from + width)
      const to = min(count, middle + width)
      for (let at = from, left = from, right = middle; at < to; at++) {
        const takesLeft = right === to || (left < middle && frequencies[source[left]] >= frequencies[source[right]])
        target[at] = takesLeft ? source[left++] : source[right++]
      }
    }
    const merged = target
    target = source
    source = merged
  }
  symbols.copy(source, count)
}

function rankBySorting(symbols: Ints, count: i32, alphabet: i32, ranked: Ints): i32 {
  const frequencies = temporary<i32>(alphabet).fill(0, 0, alphabet)
  for (let at = 0; at < count; at++) frequencies[symbols[at]] += 1
  let listed = 0
  for (let symbol = 0; symbol < alphabet; symbol++) {
    ranked[listed] = symbol
    listed += i32(frequencies[symbol] >= LISTED_FREQUENCY)
  }
  sortByFrequency(ranked, listed, frequencies)
  return listed
}

/** Ranks, and codes if asked to. Returns the bytes written, codebook included. */
export function compress(method: i32, symbols: Ints, count: i32, alphabet: i32, alsoCode: bool): i32 {
  const codebook = temporary<i32>(alphabet + 1)
  const listed =
    method === SORTED
      ? rankBySorting(symbols, count, alphabet, codebook)
      : rankByMoveToFront(symbols, count, alphabet, codebook, method === REFINED)
  restartOutput()
  if (alsoCode) writeRanked(temporary<i32>(count).copy(symbols, count), count, alphabet, codebook, listed)
  dropTemporaries()
  return outputLength()
}
