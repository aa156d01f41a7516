import type { Hits } from './hits.js'
import type { Scorer } from './scorer.js'
import { Top } from './top.js'
import { START } from './trail.js'

export interface Ranked {
  doc: number
  score: number
}

/** Ties go to the document written first. */
export const byScore = (a: Ranked, b: Ranked): number => b.score - a.score || a.doc - b.doc

/** The best documents by score, of those offered in ascending order. */
export class BestDocs {
  /** What a score must exceed. Hot loops test it, so only serious offers make an object. */
  threshold: number
  private readonly top: Top<Ranked>

  constructor(size: number) {
    this.top = new Top(size, byScore)
    this.threshold = size === 0 ? Number.POSITIVE_INFINITY : Number.NEGATIVE_INFINITY
  }

  offer(doc: number, score: number): void {
    this.top.offer({ doc, score })
    this.threshold = this.top.worst?.score ?? this.threshold
  }

  sorted(): Ranked[] {
    return this.top.sorted()
  }
}

export function scoreOf(scorer: Scorer, { scores, trails }: Hits, slot: number, doc: number): number {
  return scores && trails ? scorer.finish(doc, scores[slot], trails[slot]) : scorer.finish(doc, 0, START)
}

export function rankByScore(scorer: Scorer, hits: Hits, size: number): Ranked[] {
  if (size === 0) return []
  const best = new BestDocs(size)
  const { docs } = hits
  for (let slot = 0; slot < docs.length; slot++) {
    const score = scoreOf(scorer, hits, slot, docs[slot])
    if (score > best.threshold) best.offer(docs[slot], score)
  }
  return best.sorted()
}
