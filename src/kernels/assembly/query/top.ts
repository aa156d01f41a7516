/** The best items offered: a binary heap with the worst on top. Items must be offered in ascending order, and ties go to the first. */
import { Floats, Growing, Ints, none } from '../memory'

const meritSpace = new Growing<f64>()
const itemSpace = new Growing<i32>()
let merits: Floats = none<f64>()
let items: Ints = none<i32>()
const excluded = new Growing<i32>()
let excludedCount = 0
const passedItems = new Growing<i32>()
const passedMerits = new Growing<f64>()
let passed = 0
let size = 0
let length = 0
/** What a merit must exceed to be worth offering. */
export let threshold: f64 = 0

export function beginTop(most: i32, floor: f64): void {
  merits = meritSpace.room(most)
  items = itemSpace.room(most)
  size = most
  length = 0
  excludedCount = 0
  passed = 0
  threshold = most === 0 ? f64.POSITIVE_INFINITY : floor
}

function isWorse(merit: f64, item: i32, at: i32): bool {
  return merit < merits[at] || (merit === merits[at] && item > items[at])
}

/** Puts an entry in place of the worst. */
function sink(merit: f64, item: i32): void {
  let at = 0
  for (let child = 1; child < length; child = 2 * at + 1) {
    if (child + 1 < length && isWorse(merits[child + 1], items[child + 1], child)) child++
    if (isWorse(merit, item, child)) break
    merits[at] = merits[child]
    items[at] = items[child]
    at = child
  }
  merits[at] = merit
  items[at] = item
}

/** Keeps an item out of this list. */
export function exclude(item: i32): void {
  excluded.room(excludedCount + 1)[excludedCount] = item
  excludedCount++
}

/** The excluded items that were offered, in that order. Any other would not be in the list anyway. */
export function passedCount(): i32 {
  return passed
}

export function passedItem(at: i32): i32 {
  return passedItems.items[at]
}

export function passedMerit(at: i32): f64 {
  return passedMerits.items[at]
}

export function offer(merit: f64, item: i32): void {
  for (let at = 0; at < excludedCount; at++) {
    if (excluded.items[at] !== item) continue
    passedItems.room(passed + 1)[passed] = item
    passedMerits.room(passed + 1)[passed] = merit
    passed++
    return
  }
  if (length === size) sink(merit, item)
  else {
    let at = length++
    for (; at > 0 && isWorse(merit, item, (at - 1) >> 1); at = (at - 1) >> 1) {
      merits[at] = merits[(at - 1) >> 1]
      items[at] = items[(at - 1) >> 1]
    }
    merits[at] = merit
    items[at] = item
  }
  if (length === size) threshold = merits[0]
}

/** Puts the best first, and returns how many there are. */
export function sortTop(): i32 {
  const count = length
  while (length > 1) {
    const worstMerit = merits[0]
    const worstItem = items[0]
    length--
    sink(merits[length], items[length])
    merits[length] = worstMerit
    items[length] = worstItem
  }
  return count
}

export function topItem(rank: i32): i32 {
  return items[rank]
}

export function topMerit(rank: i32): f64 {
  return merits[rank]
}
