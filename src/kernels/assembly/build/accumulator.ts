/**
 * Two-level accumulation. Postings first go to one of a few groups of blocks, whose write positions
 * all stay in the processor's cache; a group is dealt out to its blocks only when it is flushed.
 */
import { Postings, slicePostings, temporaryPostings } from '../codec/postings'
import { putNumber } from '../codec/stream'
import { allocate, free, Ints, Span, temporary } from '../memory'
import { LAST, occurrenceAt, postingAt, postingCount } from './document'
import { localise, TermTable } from './term-table'

/** A term in four bytes, then three varints. */
const POSTING_BYTES = 19
const VARINT_BYTES = 5

/** Its bytes follow it. */
@unmanaged
class Page {
  next: Page | null
  end: usize
}

@unmanaged
class Group {
  /** Where the next byte goes, and the end of that page. */
  cursor: usize
  limit: usize
  lastDoc: i32
  pageCount: i32
  firstPage: Page | null
  lastPage: Page | null
}

@unmanaged
class Tally {
  group: i32
  /** While its group is dealt out, these are the block's cursors. */
  postings: i32
  repeats: i32
}

@unmanaged
export class Accumulator {
  table: TermTable
  groups: usize
  groupCount: i32
  tallies: usize
  pageBytes: i32
  pageCount: i32

  group(index: i32): Group {
    return changetype<Group>(this.groups + index * offsetof<Group>())
  }

  tally(block: i32): Tally {
    return changetype<Tally>(this.tallies + block * offsetof<Tally>())
  }

  /** Ends the group's page at `cursor`, and returns the start of another. */
  turnPage(group: Group, cursor: usize): usize {
    const page = changetype<Page>(allocate<u8>(this.pageBytes))
    const last = group.lastPage
    page.next = null
    if (last) {
      last.end = cursor
      last.next = page
    } else group.firstPage = page
    group.lastPage = page
    group.limit = changetype<usize>(page) + this.pageBytes
    group.pageCount++
    this.pageCount++
    return changetype<usize>(page) + offsetof<Page>()
  }
}

function zeroed(bytes: usize): usize {
  return allocate<u8>(bytes as i32)
    .fill(0, 0, bytes as i32)
    .address()
}

/** `groupOf` has an entry for each block of `table`. */
export function createAccumulator(table: TermTable, groupOf: Ints, groupCount: i32, pageBytes: i32): Accumulator {
  const accumulator = changetype<Accumulator>(zeroed(offsetof<Accumulator>()))
  const blocks = table.boundaries.size
  accumulator.table = table
  accumulator.groups = zeroed(groupCount * offsetof<Group>())
  accumulator.groupCount = groupCount
  accumulator.tallies = zeroed(blocks * offsetof<Tally>())
  accumulator.pageBytes = pageBytes
  for (let block = 0; block < blocks; block++) accumulator.tally(block).group = groupOf[block]
  return accumulator
}

export function groupBytes(accumulator: Accumulator, group: i32): f64 {
  return (accumulator.group(group).pageCount as f64) * accumulator.pageBytes
}

/** Adds the current document. Document numbers must ascend. */
export function accumulate(accumulator: Accumulator, doc: i32): void {
  const table = accumulator.table
  for (let index = 0, count = postingCount; index < count; index++) {
    const posting = postingAt(index)
    const tally = accumulator.tally(table.term(posting.term).home >>> 8)
    const group = accumulator.group(tally.group)
    tally.postings++
    tally.repeats += posting.repeats
    let at = group.cursor
    if (at + POSTING_BYTES > group.limit) at = accumulator.turnPage(group, at)
    store<i32>(at, posting.term)
    at = putNumber(at + 4, doc - group.lastDoc)
    at = putNumber(at, posting.repeats)
    let occurrence = occurrenceAt(posting.firstOccurrence)
    at = putNumber(at, occurrence.position)
    for (; occurrence.next !== LAST; occurrence = occurrenceAt(occurrence.next)) {
      if (at + VARINT_BYTES > group.limit) at = accumulator.turnPage(group, at)
      at = putNumber(at, occurrenceAt(occurrence.next).position - occurrence.position)
    }
    group.lastDoc = doc
    group.cursor = at
  }
}

/** Frees a group's pages, after moving their bytes to `into` unless that is zero. Returns the end of those bytes. */
function drain(accumulator: Accumulator, group: Group, into: usize): usize {
  let end = into
  for (let page = group.firstPage; page; ) {
    const next = page.next
    const start = changetype<usize>(page) + offsetof<Page>()
    const length = (next ? page.end : group.cursor) - start
    if (into !== 0) memory.copy(end, start, length)
    end += length
    free(page)
    page = next
  }
  accumulator.pageCount -= group.pageCount
  memory.fill(changetype<usize>(group), 0, offsetof<Group>())
  return end
}

/** A varint's value in the low half, and the address after it in the high half. */
function takeNumber(address: usize): u64 {
  let at = address
  let byte = load<u8>(at++) as u32
  let value = byte & 127
  for (let shift = 7; byte > 127; shift += 7) {
    byte = load<u8>(at++)
    value |= (byte & 127) << shift
  }
  return ((at as u64) << 32) | value
}

function deal(accumulator: Accumulator, start: usize, end: usize, all: Postings): void {
  for (let at = start, doc = 0; at < end; ) {
    const term = load<i32>(at)
    const tally = accumulator.tally(accumulator.table.term(term).home >>> 8)
    const posting = tally.postings++
    const gap = takeNumber(at + 4)
    const repeats = takeNumber((gap >> 32) as usize)
    let position = takeNumber((repeats >> 32) as usize)
    doc += gap as i32
    all.docs[posting] = doc
    all.terms[posting] = term
    all.repeats[posting] = repeats as i32
    all.firstPositions[posting] = position as i32
    for (let left = repeats as i32; left > 0; left--) {
      position = takeNumber((position >> 32) as usize)
      all.positionGaps[tally.repeats++] = position as i32
    }
    at = (position >> 32) as usize
  }
}

/** Empties a group, which must consist of `blocks`, and returns the postings of each of those. */
export function flushGroup(accumulator: Accumulator, index: i32, blocks: Ints, blockCount: i32): Span<Postings> {
  const group = accumulator.group(index)
  let count = 0
  let gaps = 0
  for (let at = 0; at < blockCount; at++) {
    const tally = accumulator.tally(blocks[at])
    count += tally.postings
    gaps += tally.repeats
    tally.postings = count - tally.postings
    tally.repeats = gaps - tally.repeats
  }
  const stream = temporary<u8>(group.pageCount * accumulator.pageBytes).address()
  const end = drain(accumulator, group, stream)
  const all = temporaryPostings(count, gaps)
  deal(accumulator, stream, end, all)
  const slices = temporary<Postings>(blockCount)
  for (let at = 0, from = 0, gapsFrom = 0; at < blockCount; at++) {
    const tally = accumulator.tally(blocks[at])
    const slice = slicePostings(all, from, tally.postings - from, gapsFrom, tally.repeats - gapsFrom)
    slice.vocabulary = localise(accumulator.table, slice.terms, slice.count)
    slices[at] = slice
    from = tally.postings
    gapsFrom = tally.repeats
    tally.postings = 0
    tally.repeats = 0
  }
  return slices
}

export function destroyAccumulator(accumulator: Accumulator): void {
  for (let group = 0; group < accumulator.groupCount; group++) drain(accumulator, accumulator.group(group), 0)
  free(accumulator.groups)
  free(accumulator.tallies)
  free(accumulator)
}
