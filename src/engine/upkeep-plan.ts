/** What needs rewriting in an index, decided from its manifest alone. */
import { idealBlockPostings, OUTGROWN, type Tuning } from '../build/tuning.js'
import { sum } from '../codec/arrays.js'
import type { Key } from '../codec/keys.js'
import { extentBytes } from '../store/data-file.js'
import type { KeptDocuments } from '../store/kept.js'
import {
  type BlockEntry,
  holdsOneWord,
  postingsIn,
  type RunEntry,
  type SegmentEntry,
  totalPostings,
} from '../store/manifest.js'

/** A run or a segment is purged once this share of its documents is gone. */
const DEAD_SHARE = 0.2
/** Runs are merged when this many are of like size: none more than RATIO times all later ones together. */
const FAN_IN = 4
const RATIO = 2
/** A further run costs a query as much as merging this many postings. */
const RUN_COST = 16
/** The most that one purge takes on, so that a huge block is purged piece by piece. */
const LARGEST_JOB_POSTINGS = 1 << 21

/** Rewrites `block.runs[from..to]` as one run, or the whole block as several blocks. */
export interface BlockJob {
  block: BlockEntry
  from: number
  to: number
  split: Key[] | number
}

const isWornOut = (first: number, end: number, keptThen: number, kept: KeptDocuments): boolean =>
  kept.countIn(first, end) <= keptThen * (1 - DEAD_SHARE)

export function outgrownBlocks(blocks: BlockEntry[], tuning: Tuning): BlockJob[] {
  const ideal = idealBlockPostings(totalPostings(blocks), tuning)
  return blocks
    .filter((block, index) => postingsIn(block.runs) > ideal * OUTGROWN && !holdsOneWord(blocks, index))
    .map((block) => ({ block, from: 0, to: block.runs.length, split: ideal }))
}

function runsToPurge(runs: RunEntry[], kept: KeptDocuments): [number, number] | undefined {
  const worn = runs.map((run) => isWornOut(run.first, run.end, run.kept, kept))
  const from = worn.indexOf(true)
  if (from === -1) return undefined
  let to = from + 1
  while (worn[to] && postingsIn(runs.slice(from, to + 1)) <= LARGEST_JOB_POSTINGS) to++
  return [from, to]
}

/** Geometric merging; but once queries have paid as much for the extra runs as a merge costs, it is bought. */
function runsToMerge(runs: RunEntry[], scans: number): [number, number] | undefined {
  const open = runs.findLastIndex((run) => run.sealed) + 1
  const extra = runs.length - open - 1
  if (extra < 1) return undefined
  if (scans * extra * RUN_COST >= postingsIn(runs.slice(open))) return [open, runs.length]
  let from = runs.length
  for (let at = runs.length - 1, later = 0; at >= open; later += runs[at--].postings) {
    if (runs[at].postings <= RATIO * later) from = at
  }
  return runs.length - from >= FAN_IN ? [from, runs.length] : undefined
}

export function planBlocks(
  blocks: BlockEntry[],
  kept: KeptDocuments,
  scans: ArrayLike<number>,
  tuning: Tuning,
): BlockJob[] {
  const splits = new Map(outgrownBlocks(blocks, tuning).map((job) => [job.block, job]))
  return blocks.flatMap((block) => {
    const split = splits.get(block)
    if (split) return [split]
    const window = runsToPurge(block.runs, kept) ?? runsToMerge(block.runs, scans[block.id] ?? 0)
    return window ? [{ block, from: window[0], to: window[1], split: [] }] : []
  })
}

/** Groups of adjacent segments, each to become one, or none if nothing in it is kept. */
export function planSegments(
  segments: SegmentEntry[],
  kept: KeptDocuments,
  { segmentBytes }: Tuning,
): SegmentEntry[][] {
  const end = (segment: SegmentEntry): number => segment.first + segment.count
  const isWorn = (segment: SegmentEntry): boolean => isWornOut(segment.first, end(segment), segment.kept, kept)
  const keptBytes = (segment: SegmentEntry): number =>
    (extentBytes(segment.pages) * kept.countIn(segment.first, end(segment))) / segment.kept
  const groups: SegmentEntry[][] = []
  let open: SegmentEntry[] | undefined
  for (const segment of segments) {
    const bytes = keptBytes(segment)
    const last = open?.at(-1)
    // Purged numbers between two segments would become empty lines, so a wide gap keeps them apart.
    const fits =
      open && last && sum(open, keptBytes) + bytes <= segmentBytes && segment.first - end(last) <= segment.count
    const joinable = bytes > 0 && (isWorn(segment) || bytes < segmentBytes / 4)
    if (open && fits && joinable) open.push(segment)
    else {
      groups.push([segment])
      open = joinable ? groups.at(-1) : undefined
    }
  }
  return groups.filter((group) => group.length >= FAN_IN || group.some(isWorn))
}
