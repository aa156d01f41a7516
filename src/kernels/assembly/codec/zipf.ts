/**
 * Zipf coding of symbols in any order: each is replaced by its rank, so frequent ones get short
 * codes, and a codebook makes decoding a table look-up.
 */
import { Ints, temporary } from '../memory'
import { readColumn, writeColumn } from './column'
import { readNumber, writeNumber } from './stream'

/** Symbols rarer than this are left out of the codebook: listing them costs more than it saves. */
const LISTED_FREQUENCY = 4
const CLASSES = 33

/**
 * Lists the frequent symbols, likeliest first, in linear time, and returns how many. A move-to-front
 * list ends up ordered by last use, so one backward scan yields it without walking any list. A counting
 * sort on the binary logarithm of the frequency then lifts the symbols that a late burst pushed back.
 */
export function rankByMoveToFront(symbols: Ints, count: i32, alphabet: i32, ranked: Ints, refine: bool): i32 {
  const frequencies = temporary<i32>(alphabet).fill(0, 0, alphabet)
  const byLastUse = temporary<i32>(alphabet + 1)
  let distinct = 0
  for (let at = count - 1; at >= 0; at--) {
    const symbol = symbols[at]
    const frequency = frequencies[symbol]
    frequencies[symbol] = frequency + 1
    byLastUse[distinct] = symbol
    distinct += i32(frequency === 0)
  }
  const starts = temporary<i32>(CLASSES + 1).fill(0, 0, CLASSES + 1)
  const classMask = refine ? -1 : 0
  for (let symbol = 0; symbol < alphabet; symbol++) {
    if (frequencies[symbol] >= LISTED_FREQUENCY) starts[(clz(frequencies[symbol]) & classMask) + 1] += 1
  }
  for (let level = 1; level <= CLASSES; level++) starts[level] += starts[level - 1]
  for (let at = 0; at < distinct; at++) {
    const frequency = frequencies[byLastUse[at]]
    if (frequency < LISTED_FREQUENCY) continue
    const level = clz(frequency) & classMask
    ranked[starts[level]] = byLastUse[at]
    starts[level] += 1
  }
  return starts[CLASSES]
}

/** Follows the `listed` symbols of a codebook with all others, in their own order. */
function completeCodebook(codebook: Ints, listed: i32, alphabet: i32): void {
  const isListed = temporary<u8>(alphabet).fill(0, 0, alphabet)
  for (let rank = 0; rank < listed; rank++) isListed[codebook[rank]] = 1
  for (let symbol = 0, rank = listed; symbol < alphabet; symbol++) {
    codebook[rank] = symbol
    rank += 1 - isListed[symbol]
  }
}

/** Overwrites `symbols` with their ranks in a codebook whose first `listed` entries are given. */
export function writeRanked(symbols: Ints, count: i32, alphabet: i32, codebook: Ints, listed: i32): void {
  writeNumber(listed)
  writeColumn(codebook, listed)
  completeCodebook(codebook, listed, alphabet)
  const ranks = temporary<i32>(alphabet)
  for (let rank = 0; rank < alphabet; rank++) ranks[codebook[rank]] = rank
  remap(symbols, count, ranks)
  writeColumn(symbols, count)
}

export function writeSymbols(symbols: Ints, count: i32, alphabet: i32): void {
  if (alphabet <= 1) return
  const codebook = temporary<i32>(alphabet + 1)
  writeRanked(symbols, count, alphabet, codebook, rankByMoveToFront(symbols, count, alphabet, codebook, true))
}

/** Each symbol is read as its entry in `map`. */
export function readSymbols(out: Ints, count: i32, alphabet: i32, map: Ints): void {
  if (alphabet <= 1) {
    for (let at = 0, symbol = map[0]; at < count; at++) out[at] = symbol
    return
  }
  const listed = readNumber()
  const codebook = readColumn(temporary<i32>(alphabet + 1), listed)
  completeCodebook(codebook, listed, alphabet)
  remap(readColumn(out, count), count, remap(codebook, alphabet, map))
}

export function remap(values: Ints, count: i32, map: Ints): Ints {
  for (let at = 0; at < count; at++) values[at] = map[values[at]]
  return values
}
