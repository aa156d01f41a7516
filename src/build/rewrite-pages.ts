import { type Bits, hasBit } from '../codec/bits.js'
import { type EncodedPages, PageWriter, pageLines } from '../codec/pages.js'

export interface PagesRewrite {
  /** Segments in document order. Numbers between them are purged. */
  segments: { first: number; pages: EncodedPages }[]
  kept: Bits
  pageBytes: number
}

/** The pages of one segment that spans the given ones, with the text of only the documents in `kept`. */
export function rewritePages({ segments, kept, pageBytes }: PagesRewrite): EncodedPages {
  const writer = new PageWriter(pageBytes)
  let doc = segments[0].first
  for (const { first, pages } of segments) {
    for (; doc < first; doc++) writer.add('')
    for (const line of pageLines(pages)) writer.add(hasBit(kept, doc++) ? line : '')
  }
  return writer.take()
}
