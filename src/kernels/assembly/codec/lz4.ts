/**
 * LZ4 blocks, in memory that the caller reuses. A native binding allocates a buffer for each page, and
 * those wait for the garbage collector: over 100 MB in a large load.
 */
import { allocate } from '../memory'

const MIN_MATCH = 4
const MAX_DISTANCE: usize = 65_535
/** The format wants no match to start in a block's last twelve bytes, or to reach into its last five. */
const NO_START_BYTES = 12
const LITERAL_END_BYTES = 5
const HASH_BITS = 12
/** After this many misses in a row, as a power of two, the search takes longer steps. */
const PATIENCE_BITS = 5

/** By hash, where five bytes were last seen. */
const seen = allocate<u32>(1 << HASH_BITS)

function hashAt(at: usize): i32 {
  return (((load<u64>(at) << 24) * 0x9e3779b97f4a7c15) >> (64 - HASH_BITS)) as i32
}

/** May write up to 16 bytes more. The ranges must be at least that far apart. */
function copyWide(to: usize, from: usize, count: usize): void {
  let done: usize = 0
  do {
    v128.store(to + done, v128.load(from + done))
    done += 16
  } while (done < count)
}

/** Writes what a length has beyond the four bits in its token. */
function putLength(address: usize, length: usize): usize {
  if (length < 15) return address
  let at = address
  let rest = length - 15
  for (; rest >= 255; rest -= 255) store<u8>(at++, 255)
  store<u8>(at, rest)
  return at + 1
}

function putLiterals(token: usize, from: usize, count: usize, matchBits: usize): usize {
  store<u8>(token, (min<usize>(count, 15) << 4) | matchBits)
  const at = putLength(token + 1, count)
  copyWide(at, from, count)
  return at + count
}

function matchEnd(from: usize, distance: usize, limit: usize): usize {
  for (let at = from; at < limit; at += 8) {
    const differing = load<u64>(at) ^ load<u64>(at - distance)
    if (differing !== 0) return min(limit, at + ((ctz(differing) >> 3) as usize))
  }
  return limit
}

/** `target` needs `count + count / 255 + 16` bytes. Returns how many it got. */
export function compressBlock(source: usize, count: i32, target: usize): i32 {
  const end = source + count
  let out = target
  let literals = source
  seen.fill(0, 0, 1 << HASH_BITS)
  for (let at = source + 1, misses = 1 << PATIENCE_BITS; at + NO_START_BYTES <= end; ) {
    const hash = hashAt(at)
    const distance = at - source - seen[hash]
    seen[hash] = (at - source) as u32
    if (distance > MAX_DISTANCE || load<u32>(at) !== load<u32>(at - distance)) {
      at += misses++ >> PATIENCE_BITS
      continue
    }
    const next = matchEnd(at + MIN_MATCH, distance, end - LITERAL_END_BYTES)
    while (at > literals && at - distance > source && load<u8>(at - 1) === load<u8>(at - distance - 1)) at--
    const extra = next - at - MIN_MATCH
    out = putLiterals(out, literals, at - literals, min<usize>(extra, 15))
    store<u16>(out, distance)
    out = putLength(out + 2, extra)
    seen[hashAt(next - 2)] = (next - 2 - source) as u32
    at = next
    literals = next
    misses = 1 << PATIENCE_BITS
  }
  return (putLiterals(out, literals, end - literals, 0) - target) as i32
}

/** Whether the block was well formed, and gave just `wanted` bytes. */
export function uncompressBlock(source: usize, count: i32, target: usize, wanted: i32): bool {
  const end = source + count
  const targetEnd = target + wanted
  let out = target
  for (let at = source; at < end; ) {
    const token = load<u8>(at++) as usize
    let length = token >> 4
    for (let more = length === 15; more && at < end; more = load<u8>(at++) === 255) length += load<u8>(at)
    if (length > end - at || length > targetEnd - out) return false
    copyWide(out, at, length)
    out += length
    at += length
    if (at + 2 > end) return at === end && out === targetEnd
    const distance = load<u16>(at) as usize
    at += 2
    length = token & 15
    for (let more = length === 15; more && at < end; more = load<u8>(at++) === 255) length += load<u8>(at)
    length += MIN_MATCH
    if (distance === 0 || distance > out - target || length > targetEnd - out) return false
    if (distance >= 16) copyWide(out, out - distance, length)
    else for (let to = out; to < out + length; to++) store<u8>(to, load<u8>(to - distance))
    out += length
  }
  return false
}
