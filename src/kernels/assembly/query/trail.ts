/** A trail is what a hit remembers of the words matched so far, in one integer. */

/** The position and, above it, the field of the last word. */
export const POSITION = 0x7fff
export const FIELD_SHIFT = 15
const PLACE = 0x7fffff
/** A word has matched, so there is a place. */
export const PLACED = 1 << 23
/** The words so far are how a field begins. */
export const LEADS = 1 << 24
/** None of them was only a prefix. */
export const WHOLE = 1 << 25
/** They are the whole field. */
export const FILLS = 1 << 26
/** Typos forgiven so far. */
export const EDITS_SHIFT = 27
export const MAX_EDITS = 15

export const START = LEADS | WHOLE

export function editsOf(trail: i32): i32 {
  return trail >>> EDITS_SHIFT
}

/** Of two ways a document matches: fewer typos, then the higher score, then the earlier place. */
export function isBetter(score: f64, trail: i32, otherScore: f64, otherTrail: i32): bool {
  if (editsOf(trail) !== editsOf(otherTrail)) return editsOf(trail) < editsOf(otherTrail)
  if (score !== otherScore) return score > otherScore
  return (trail & PLACE) === (otherTrail & PLACE) ? trail > otherTrail : (trail & PLACE) < (otherTrail & PLACE)
}
