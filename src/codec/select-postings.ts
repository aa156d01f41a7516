import type { Bits } from './bits.js'
import { remap } from './merge-vocabularies.js'
import type { PostingSpace, Postings } from './run.js'
import { Vocabulary } from './vocabulary.js'

/** Drops the terms that no posting uses, so a word leaves the index with its last document. */
function keepUsedTerms(postings: Postings, fromTerm: number, toTerm: number): Vocabulary {
  const { vocabulary, terms, count } = postings
  const map = new Int32Array(vocabulary.size)
  for (let at = 0; at < count; at++) map[terms[at]] = 1
  const used = new Vocabulary(toTerm - fromTerm, vocabulary.offsets[toTerm] - vocabulary.offsets[fromTerm])
  for (let term = fromTerm; term < toTerm; term++) {
    if (map[term] === 0) continue
    map[term] = used.size
    used.pushFrom(vocabulary, term)
  }
  remap(terms, count, map)
  return used
}

/** The postings of terms `fromTerm..toTerm` in the documents of `kept`, copied into `space`. */
export function selectPostings(
  all: Postings,
  fromTerm: number,
  toTerm: number,
  kept: Bits,
  space: PostingSpace,
): Postings {
  const out = space.postings(all.vocabulary, all.count, all.positionGaps.length)
  const { docs, terms, repeats, firstPositions, positionGaps } = all
  let count = 0
  for (let at = 0, gap = 0, gaps = 0; at < all.count; gap += repeats[at++]) {
    const doc = docs[at]
    if (terms[at] < fromTerm || terms[at] >= toTerm || ((kept[doc >>> 5] >>> doc) & 1) === 0) continue
    out.docs[count] = doc
    out.terms[count] = terms[at]
    out.repeats[count] = repeats[at]
    out.firstPositions[count++] = firstPositions[at]
    for (let repeat = 0; repeat < repeats[at]; repeat++) out.positionGaps[gaps++] = positionGaps[gap + repeat]
  }
  out.count = count
  out.vocabulary = keepUsedTerms(out, fromTerm, toTerm)
  return out
}
