/**
 * The best hits of a query's first word. A block remembers, for each chunk of postings that was once
 * looked through, the most that any of them can score. Most chunks are then passed over for good.
 */
import { isOneWord } from '../block/block'
import { Ints, resize, Span } from '../memory'
import { firstCeilings, gainsOfFour, greatestOfFour } from './ceilings'
import { Hits } from './hits'
import { matchPostings, matchUngroupedOnly } from './match'
import { offerFirstWordMatches, ROUNDING, scaleOf } from './offer'
import { ceilingEpoch, cellLifts, liftOf } from './score'
import { block, from, to } from './selection'
import { threshold } from './top'

const CHUNK_SHIFT = 4
/** So many chunks have a ceiling together too, so that a long list is passed over in few steps. */
const GROUP_SHIFT = 5
const GROUP = 1 << GROUP_SHIFT

/** Two numbers for each chunk: its greatest lift, and its greatest ceiling times lift. Zero until they are known. */
function chunkCeilings(chunks: i32): Span<f32> {
  if (block.chunkEpoch !== ceilingEpoch) block.chunkCount = 0
  block.chunkEpoch = ceilingEpoch
  if (chunks > block.chunkCount) {
    block.chunks = resize<f32>(block.chunks, 2 * chunks).fill(0, 2 * block.chunkCount, 2 * chunks)
    block.chunkGroups = resize<f32>(block.chunkGroups, 2 * (chunks >> GROUP_SHIFT))
    block.chunkGroups.fill(0, 2 * (block.chunkCount >> GROUP_SHIFT), 2 * (chunks >> GROUP_SHIFT))
    block.chunkCount = chunks
  }
  return block.chunks
}

function liftsOfFour(docs: Ints): v128 {
  return f32x4(liftOf(docs[0]) as f32, liftOf(docs[1]) as f32, liftOf(docs[2]) as f32, liftOf(docs[3]) as f32)
}

function measureChunk(ceilings: Span<f32>, chunk: i32): void {
  let mostLifts = f32x4.splat(1)
  let most = i32x4.splat(0)
  for (let posting = chunk << CHUNK_SHIFT; posting < (chunk + 1) << CHUNK_SHIFT; posting += 4) {
    const details = v128.load(block.details.address(posting))
    const lifts = cellLifts.exists ? liftsOfFour(block.docs.from(posting)) : f32x4.splat(1)
    mostLifts = i32x4.max_s(mostLifts, lifts)
    most = i32x4.max_s(most, f32x4.mul(lifts, firstCeilings(gainsOfFour(block, posting, details), details)))
  }
  ceilings[2 * chunk] = greatestOfFour(mostLifts) * (ROUNDING as f32)
  ceilings[2 * chunk + 1] = greatestOfFour(most) * (ROUNDING as f32)
}

function measureGroup(ceilings: Span<f32>, group: i32): void {
  const groups = block.chunkGroups
  for (let chunk = group << GROUP_SHIFT; chunk < (group + 1) << GROUP_SHIFT; chunk++) {
    if (ceilings[2 * chunk] === 0) measureChunk(ceilings, chunk)
    groups[2 * group] = max(groups[2 * group], ceilings[2 * chunk])
    groups[2 * group + 1] = max(groups[2 * group + 1], ceilings[2 * chunk + 1])
  }
}

function isBeaten(ceilings: Span<f32>, at: i32, scale: f64): bool {
  return (ceilings[2 * at] as f64) + scale * (ceilings[2 * at + 1] as f64) <= threshold
}

/** Offers the hits among the postings `start..end`, widened to whole documents. Returns where it ended. */
function offerPostings(before: Hits, worth: f64, start: i32, end: i32, least: i32, limit: i32): i32 {
  const docs = block.docs
  let first = start
  let last = end
  while (first > least && docs[first - 1] === docs[first]) first--
  while (last < limit && docs[last] === docs[last - 1]) last++
  if (matchPostings(before, first, last) > 0) offerFirstWordMatches(before, worth)
  return last
}

/** For a selection of one word in all its fields, and hits that have no scores. */
export function offerByChunks(before: Hits, worth: f64): void {
  const sole = isOneWord(block)
  const start = sole ? 0 : block.wordStarts[from]
  const end = sole ? block.count : block.wordStarts[to]
  const wholeChunks = (sole ? block.count : block.grouped) >> CHUNK_SHIFT
  const ceilings = chunkCeilings(wholeChunks)
  const scale = scaleOf(worth)
  let done = start
  for (let chunk = start >> CHUNK_SHIFT; chunk << CHUNK_SHIFT < end; chunk++) {
    if ((chunk & (GROUP - 1)) === 0 && (chunk + GROUP) << CHUNK_SHIFT <= end) {
      if (block.chunkGroups[2 * (chunk >> GROUP_SHIFT)] === 0) measureGroup(ceilings, chunk >> GROUP_SHIFT)
      if (isBeaten(block.chunkGroups, chunk >> GROUP_SHIFT, scale)) {
        chunk += GROUP - 1
        continue
      }
    }
    if (chunk < wholeChunks) {
      if (ceilings[2 * chunk] === 0) measureChunk(ceilings, chunk)
      if (isBeaten(ceilings, chunk, scale)) continue
    }
    const chunkEnd = min(end, (chunk + 1) << CHUNK_SHIFT)
    if (done < chunkEnd) done = offerPostings(before, worth, max(done, chunk << CHUNK_SHIFT), chunkEnd, done, end)
  }
  if (!sole && matchUngroupedOnly(before) > 0) offerFirstWordMatches(before, worth)
}
