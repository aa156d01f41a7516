import type { JoinedSources, OnRecord } from './joined-sources.js'

/** A number in 0..1 that depends on `index` alone, so that one input always gives one sample. */
function scatter(index: number): number {
  let bits = Math.imul(index + 1, 0x9e3779b1)
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b)
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35)
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32
}

/**
 * Cluster sampling: reads about `wanted` bytes, as one random passage from each of equal stretches of
 * the input, so sorted input is sampled as evenly as any. Returns the records that each one seen stands for.
 * Invalid records are passed over; the load itself reports them.
 */
export function samplePassages(input: JoinedSources, wanted: number, passageBytes: number, onRecord: OnRecord): number {
  let seenBytes = 0
  const count: OnRecord = (document, json, offset) => {
    seenBytes += json.length
    onRecord(document, json, offset)
  }
  const passages = Math.ceil(wanted / passageBytes)
  const stretch = input.size / passages
  // A record is seen if it starts in a passage, so very long records can all be missed: then look wider.
  for (let width = passageBytes; width * 2 < stretch; width *= 8) {
    for (let passage = 0; passage < passages; passage++) {
      const from = Math.floor(passage * stretch + scatter(passage) * (stretch - width))
      input.read(from, from + width, count, () => {})
    }
    // The JSON of a record is at most a few times its source, so the second term caps a lucky hit on a huge one.
    if (seenBytes > 0) return Math.min(stretch / width, (4 * input.size) / seenBytes)
  }
  input.read(0, input.size, onRecord, () => {})
  return 1
}
