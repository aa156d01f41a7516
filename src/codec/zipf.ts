/**
 * Zipf coding of symbols in any order: each is replaced by its rank, so frequent ones get short
 * codes, and a codebook makes decoding a table look-up.
 */
import type { ByteReader, ByteWriter } from './bytes.js'
import { readColumn, writeColumn } from './column.js'

/** Symbols rarer than this are left out of the codebook: listing them costs more than it saves. */
const LISTED_FREQUENCY = 4

/**
 * The frequent symbols, likeliest first, in linear time. A move-to-front list ends up ordered by last
 * use, so one backward scan yields it without walking any list. A counting sort on the binary
 * logarithm of the frequency then lifts the symbols that a late burst pushed back.
 */
export function rankByMoveToFront(symbols: Int32Array, count: number, alphabet: number): Int32Array {
  const frequencies = new Int32Array(alphabet)
  const byLastUse = new Int32Array(alphabet)
  let distinct = 0
  for (let at = count - 1; at >= 0; at--) if (frequencies[symbols[at]]++ === 0) byLastUse[distinct++] = symbols[at]

  const classStarts = new Int32Array(34)
  for (let symbol = 0; symbol < alphabet; symbol++) {
    if (frequencies[symbol] >= LISTED_FREQUENCY) classStarts[Math.clz32(frequencies[symbol]) + 1]++
  }
  for (let level = 1; level < classStarts.length; level++) classStarts[level] += classStarts[level - 1]
  const ranked = new Int32Array(classStarts[33])
  for (let at = 0; at < distinct; at++) {
    const frequency = frequencies[byLastUse[at]]
    if (frequency >= LISTED_FREQUENCY) ranked[classStarts[Math.clz32(frequency)]++] = byLastUse[at]
  }
  return ranked
}

/** Rank to symbol: the listed symbols, then all others in their own order. */
function completeCodebook(listed: Int32Array, alphabet: number): Int32Array {
  const codebook = new Int32Array(alphabet)
  const isListed = new Uint8Array(alphabet)
  codebook.set(listed)
  for (let rank = 0; rank < listed.length; rank++) isListed[listed[rank]] = 1
  for (let symbol = 0, rank = listed.length; symbol < alphabet; symbol++) {
    if (isListed[symbol] === 0) codebook[rank++] = symbol
  }
  return codebook
}

/** Overwrites `symbols` with their ranks. */
export function writeSymbols(writer: ByteWriter, symbols: Int32Array, count: number, alphabet: number): void {
  if (alphabet <= 1) return
  const listed = rankByMoveToFront(symbols, count, alphabet)
  writer.number(listed.length)
  writeColumn(writer, listed, listed.length)
  const codebook = completeCodebook(listed, alphabet)
  const ranks = new Int32Array(alphabet)
  for (let rank = 0; rank < alphabet; rank++) ranks[codebook[rank]] = rank
  for (let at = 0; at < count; at++) symbols[at] = ranks[symbols[at]]
  writeColumn(writer, symbols, count)
}

export function readSymbols(reader: ByteReader, count: number, alphabet: number, out: Int32Array): Int32Array {
  if (alphabet <= 1) return out.fill(0, 0, count)
  const codebook = completeCodebook(readColumn(reader, reader.number()), alphabet)
  readColumn(reader, count, out)
  for (let at = 0; at < count; at++) out[at] = codebook[out[at]]
  return out
}
