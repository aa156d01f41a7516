/** A run: the self-contained postings of one block for a stretch of documents. See docs/format.md. */
import { Ints, Span, temporary } from '../memory'
import { readColumn, writeColumn } from './column'
import { COUNTING, POSITIONS } from './depth'
import { emptyPostings, Postings, slicePostings, temporaryPostings } from './postings'
import { cursor, moveCursor, readNumber, restartOutput, writeNumber } from './stream'
import { mergeVocabularies, readVocabulary, temporaryVocabulary, Vocabulary, writeVocabulary } from './vocabulary'
import { readSymbols, remap, writeSymbols } from './zipf'

/** With one term a document cannot come twice, so every gap is at least one. */
function leastGap(postings: Postings): i32 {
  return i32(postings.vocabulary.size === 1)
}

/** Writes at least one posting to the output. Uses `docs` and `terms` as scratch. */
export function encodeRun(postings: Postings): void {
  const count = postings.count
  const docs = postings.docs
  const least = leastGap(postings)
  for (let at = count - 1; at > 0; at--) docs[at] -= docs[at - 1] + least
  docs[0] = 0
  restartOutput()
  writeNumber(count)
  writeNumber(postings.gapCount)
  writeVocabulary(postings.vocabulary)
  writeColumn(docs, count)
  writeSymbols(postings.terms, count, postings.vocabulary.size)
  writeColumn(postings.repeats, count)
  writeColumn(postings.firstPositions, count)
  writeColumn(postings.positionGaps, postings.gapCount)
}

/** Decodes the vocabulary, and leaves the rest for `joinPostings`. The bytes must have passed their checksum. */
export function openRun(bytes: usize, first: i32): Postings {
  const run = emptyPostings()
  moveCursor(bytes)
  run.count = readNumber()
  run.gapCount = readNumber()
  run.vocabulary = readVocabulary()
  run.encoded = cursor
  run.first = first
  return run
}

function addUpGaps(docs: Ints, count: i32, first: i32, least: i32): void {
  const zero = i32x4.splat(0)
  let last = i32x4.splat(first - least)
  let at = 0
  for (; at + 4 <= count; at += 4) {
    let sums = i32x4.add(v128.load(docs.address(at)), i32x4.splat(least))
    sums = i32x4.add(sums, v128.shuffle<i32>(zero, sums, 3, 4, 5, 6))
    sums = i32x4.add(sums, v128.shuffle<i32>(zero, sums, 2, 3, 4, 5))
    v128.store(docs.address(at), i32x4.add(sums, last))
    last = i32x4.add(last, v128.shuffle<i32>(sums, sums, 3, 3, 3, 3))
  }
  for (let doc = i32x4.extract_lane(last, 0); at < count; at++) {
    doc += docs[at] + least
    docs[at] = doc
  }
}

function decodeInto(out: Postings, run: Postings, map: Ints, depth: i32): void {
  const count = run.count
  moveCursor(run.encoded)
  addUpGaps(readColumn(out.docs, count), count, run.first, leastGap(run))
  readSymbols(out.terms, count, run.vocabulary.size, map)
  if (depth === COUNTING) return
  readColumn(out.repeats, count)
  readColumn(out.firstPositions, count)
  if (out.gapCount > 0) readColumn(out.positionGaps, out.gapCount)
}

function copyInto(out: Postings, source: Postings, map: Ints, depth: i32): void {
  out.docs.copy(source.docs, out.count)
  remap(out.terms.copy(source.terms, out.count), out.count, map)
  if (depth === COUNTING) return
  out.repeats.copy(source.repeats, out.count)
  out.firstPositions.copy(source.firstPositions, out.count)
  out.positionGaps.copy(source.positionGaps, out.gapCount)
}

/** Merges by halves, and sets `maps[s]` to where the terms of source `s` went. */
function mergeAll(sources: Span<Postings>, maps: Span<Ints>, from: i32, to: i32): Vocabulary {
  if (to === from) return temporaryVocabulary(0, 0)
  if (to - from === 1) {
    const vocabulary = sources[from].vocabulary
    const identity = temporary<i32>(vocabulary.size)
    for (let term = 0; term < vocabulary.size; term++) identity[term] = term
    maps[from] = identity
    return vocabulary
  }
  const middle = (from + to) >> 1
  const left = mergeAll(sources, maps, from, middle)
  const right = mergeAll(sources, maps, middle, to)
  const fromLeft = temporary<i32>(left.size)
  const fromRight = temporary<i32>(right.size)
  const merged = mergeVocabularies(left, right, fromLeft, fromRight)
  for (let at = from; at < to; at++) remap(maps[at], sources[at].vocabulary.size, at < middle ? fromLeft : fromRight)
  return merged
}

export function joinVocabularies(sources: Span<Postings>, sourceCount: i32): Vocabulary {
  return mergeAll(sources, temporary<Ints>(sourceCount), 0, sourceCount)
}

/** Fills the columns of `all`, as far as `depth` goes, with runs and tails that are in document order. */
export function joinInto(all: Postings, sources: Span<Postings>, sourceCount: i32, depth: i32): Postings {
  const maps = temporary<Ints>(sourceCount)
  all.vocabulary = mergeAll(sources, maps, 0, sourceCount)
  for (let at = 0, from = 0, gapsFrom = 0; at < sourceCount; at++) {
    const source = sources[at]
    const out = slicePostings(all, from, source.count, gapsFrom, depth === POSITIONS ? source.gapCount : 0)
    if (source.encoded === 0) copyInto(out, source, maps[at], depth)
    else decodeInto(out, source, maps[at], depth)
    from += out.count
    gapsFrom += out.gapCount
  }
  return all
}

/** The postings of runs and tails, which must be in document order, under one vocabulary. */
export function joinPostings(sources: Span<Postings>, sourceCount: i32, depth: i32): Postings {
  let count = 0
  let gaps = 0
  for (let at = 0; at < sourceCount; at++) {
    count += sources[at].count
    if (depth === POSITIONS) gaps += sources[at].gapCount
  }
  return joinInto(temporaryPostings(count, gaps), sources, sourceCount, depth)
}
