/** The ceilings of score.ts for four postings at a time, in single precision and rounded up. It may read into the padding. */
import { Block } from '../block/block'
import { EQUAL, gainDivisors, LEADING, NEAR } from './score'

/** More than the roundings here can take away. */
const MARGIN: f32 = 1 + 2e-6

function divisorsOf(block: Block, posting: i32): usize {
  const at = min(posting, block.count - 1)
  return gainDivisors.address(
    ((block.vocabulary.fields[block.terms[at]] as i32) << 9) + ((block.details[at] >>> 7) & 510),
  )
}

/** What the postings from `first` on gain at most, before any bonus. */
export function gainsOfFour(block: Block, first: i32, details: v128): v128 {
  const low = v128.load64_lane(divisorsOf(block, first + 1), v128.load64_zero(divisorsOf(block, first)), 1)
  const high = v128.load64_lane(divisorsOf(block, first + 3), v128.load64_zero(divisorsOf(block, first + 2)), 1)
  const frequencies = f32x4.convert_i32x4_s(v128.and(details, i32x4.splat(255)))
  const divisors = f32x4.add(
    f32x4.mul(frequencies, v128.shuffle<f32>(low, high, 0, 2, 4, 6)),
    v128.shuffle<f32>(low, high, 1, 3, 5, 7),
  )
  return f32x4.div(f32x4.mul(frequencies, f32x4.splat(MARGIN)), divisors)
}

function isBefore(details: v128, position: i32): v128 {
  return i32x4.lt_s(details, i32x4.splat(position << 16))
}

function hasLengthCode(details: v128, code: i32): v128 {
  return i32x4.eq(v128.and(details, i32x4.splat(0xff00)), i32x4.splat(code << 8))
}

function times(values: v128, where: v128, there: f64, elsewhere: f64): v128 {
  return f32x4.mul(values, v128.bitselect(f32x4.splat(there as f32), f32x4.splat(elsewhere as f32), where))
}

export function earlierCeilings(gains: v128, details: v128): v128 {
  return times(gains, isBefore(details, 1), 1 + LEADING, 1)
}

export function firstCeilings(gains: v128, details: v128): v128 {
  return times(earlierCeilings(gains, details), v128.and(isBefore(details, 1), hasLengthCode(details, 1)), EQUAL, 1)
}

export function laterCeilings(gains: v128, details: v128): v128 {
  const early = isBefore(details, 2)
  const bounded = times(gains, early, 1 + NEAR + LEADING, 1 + NEAR)
  return v128.bitselect(f32x4.splat(f32.POSITIVE_INFINITY), bounded, v128.and(early, hasLengthCode(details, 2)))
}

/** Floats above zero sort as their bits do, and integers have the quicker maximum. */
export function greatestOfFour(values: v128): f32 {
  const pairs = i32x4.max_s(values, v128.shuffle<i32>(values, values, 2, 3, 0, 1))
  return f32x4.extract_lane(i32x4.max_s(pairs, v128.shuffle<i32>(pairs, pairs, 1, 0, 3, 2)), 0)
}
