/** Going through a field's values for the hits. Document `d` has `values[starts[d]..starts[d + 1]]`. */
import { Floats, Growing, Ints, temporary } from '../memory'
import { Hits } from './hits'

/** All zero between calls, so counting costs nothing for the values that no hit has. */
const countSpace = new Growing<i32>()

/** Returns the number of distinct labels among the hits, then each label and its count in turn. */
export function countLabels(hits: Hits, starts: Ints, values: Floats, labelCount: i32): Ints {
  const counts = countSpace.room(labelCount)
  const found = temporary<i32>(2 * labelCount + 3)
  const docs = hits.docs()
  let next = 1
  for (let slot = 0; slot < hits.count; slot++) {
    for (let at = starts[docs[slot]], end = starts[docs[slot] + 1]; at < end; at++) {
      const label = values[at] as i32
      const count = counts[label]
      counts[label] = count + 1
      found[next] = label
      next += 2 * i32(count === 0)
    }
  }
  for (let at = 1; at < next; at += 2) {
    found[at + 1] = counts[found[at]]
    counts[found[at]] = 0
  }
  found[0] = next >> 1
  return found
}

/** The least and the greatest value among the hits. The first is the greater if there are none. */
export function rangeOfValues(hits: Hits, starts: Ints, values: Floats): Floats {
  const docs = hits.docs()
  let least = f64.POSITIVE_INFINITY
  let greatest = f64.NEGATIVE_INFINITY
  for (let slot = 0; slot < hits.count; slot++) {
    for (let at = starts[docs[slot]], end = starts[docs[slot] + 1]; at < end; at++) {
      if (values[at] < least) least = values[at]
      if (values[at] > greatest) greatest = values[at]
    }
  }
  const range = temporary<f64>(2)
  range[0] = least
  range[1] = greatest
  return range
}
