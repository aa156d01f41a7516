/**
 * Two-level accumulation. Postings first go to one of a few groups of blocks, whose write positions
 * all stay in the processor's cache; a group is dealt out to its blocks only when it is flushed.
 */
import { withRoom } from '../codec/arrays.js'
import { type EncodedRun, encodeRun, PostingSpace, type Postings } from '../codec/run.js'
import { Vocabulary } from '../codec/vocabulary.js'
import { type Analyser, LAST } from './analyser.js'
import { Arena } from './arena.js'
import type { TermTable } from './term-table.js'

/** A term in four bytes, then three varints. */
const POSTING_BYTES = 19
const VARINT_BYTES = 5
const NO_TERMS = new Vocabulary(0, 0)

export interface BlockRun extends EncodedRun {
  block: number
}

function putVarint(bytes: Uint8Array, start: number, value: number): number {
  let at = start
  let rest = value
  for (; rest > 127; rest >>>= 7) bytes[at++] = rest | 128
  bytes[at] = rest
  return at + 1
}

/** Where the last call of `getVarint` ended. A module variable, so that reading allocates nothing. */
let readEnd = 0

function getVarint(bytes: Uint8Array, start: number): number {
  let at = start
  let byte = bytes[at++]
  let value = byte & 127
  for (let shift = 7; byte > 127; shift += 7) {
    byte = bytes[at++]
    value |= (byte & 127) << shift
  }
  readEnd = at
  return value
}

export class Accumulator {
  readonly arena: Arena
  private readonly table: TermTable
  private readonly groups: number[][]
  private readonly groupOf: Int32Array
  private readonly lastDocs: Int32Array
  /** For each block, its postings and its repeats in turn. While its group is dealt out, its cursors. */
  private readonly tallies: Int32Array
  private stream: Uint8Array = new Uint8Array(0)
  private readonly space = new PostingSpace()

  /** `groups` lists the blocks of each group. */
  constructor(table: TermTable, groups: number[][], capacity: number) {
    this.table = table
    this.groups = groups
    this.groupOf = new Int32Array(groups.flat().length)
    groups.forEach((blocks, group) => {
      for (const block of blocks) this.groupOf[block] = group
    })
    this.lastDocs = new Int32Array(groups.length)
    this.tallies = new Int32Array(this.groupOf.length * 2)
    this.arena = new Arena(groups.length, capacity)
  }

  /** Adds the document that `analyser` holds. Document numbers must ascend. */
  add(analyser: Analyser, doc: number): void {
    const { arena, table, groupOf, lastDocs, tallies } = this
    const { cursors, limits } = arena
    const { count, terms, repeats, firstOccurrences, following, positions } = analyser
    for (let posting = 0; posting < count; posting++) {
      const term = terms[posting]
      const block = table.blockOf(term)
      const group = groupOf[block]
      tallies[2 * block]++
      tallies[2 * block + 1] += repeats[posting]
      let at = cursors[group]
      if (at + POSTING_BYTES > limits[group]) at = arena.turnPage(group, at)
      const { bytes } = arena
      bytes[at] = term
      bytes[at + 1] = term >>> 8
      bytes[at + 2] = term >>> 16
      bytes[at + 3] = term >>> 24
      at = putVarint(bytes, at + 4, doc - lastDocs[group])
      lastDocs[group] = doc
      at = putVarint(bytes, at, repeats[posting])
      let occurrence = firstOccurrences[posting]
      at = putVarint(bytes, at, positions[occurrence])
      for (let next = following[occurrence]; next !== LAST; occurrence = next, next = following[next]) {
        if (at + VARINT_BYTES > limits[group]) at = arena.turnPage(group, at)
        at = putVarint(arena.bytes, at, positions[next] - positions[occurrence])
      }
      cursors[group] = at
    }
  }

  /** Empties a group into one run for each of its blocks that has postings. */
  flush(group: number): BlockRun[] {
    const { tallies } = this
    const blocks = this.groups[group]
    let count = 0
    let gaps = 0
    for (const block of blocks) {
      const [postings, repeats] = [tallies[2 * block], tallies[2 * block + 1]]
      tallies[2 * block] = count
      tallies[2 * block + 1] = gaps
      count += postings
      gaps += repeats
    }
    const all = this.space.postings(NO_TERMS, count, gaps)
    this.stream = withRoom(this.stream, this.arena.bytesOf(group))
    this.deal(this.arena.drain(group, this.stream), all)
    this.lastDocs[group] = 0

    const runs: BlockRun[] = []
    let from = 0
    let gapsFrom = 0
    for (const block of blocks) {
      const to = tallies[2 * block]
      if (to > from) runs.push({ block, ...encodeRun(this.slice(all, from, to, gapsFrom)) })
      from = to
      gapsFrom = tallies[2 * block + 1]
      tallies.fill(0, 2 * block, 2 * block + 2)
    }
    return runs
  }

  private deal(length: number, { docs, terms, repeats, firstPositions, positionGaps }: Postings): void {
    const { stream, table, tallies } = this
    for (let at = 0, doc = 0; at < length; at = readEnd) {
      const term = stream[at] | (stream[at + 1] << 8) | (stream[at + 2] << 16) | (stream[at + 3] << 24)
      const block = table.blockOf(term)
      const posting = tallies[2 * block]++
      doc += getVarint(stream, at + 4)
      const repeated = getVarint(stream, readEnd)
      docs[posting] = doc
      terms[posting] = term
      repeats[posting] = repeated
      firstPositions[posting] = getVarint(stream, readEnd)
      for (let left = repeated; left > 0; left--) positionGaps[tallies[2 * block + 1]++] = getVarint(stream, readEnd)
    }
  }

  private slice(all: Postings, from: number, to: number, gapsFrom: number): Postings {
    const terms = all.terms.subarray(from, to)
    return {
      vocabulary: this.table.localise(terms, to - from),
      count: to - from,
      docs: all.docs.subarray(from, to),
      terms,
      repeats: all.repeats.subarray(from, to),
      firstPositions: all.firstPositions.subarray(from, to),
      positionGaps: all.positionGaps.subarray(gapsFrom),
    }
  }
}
