import type { Key } from '../codec/keys.js'
import { vocabularyOf } from '../codec/vocabulary.js'
import { type Address, kernels } from '../kernels/kernels.js'
import { withTemporaries } from '../kernels/memory.js'

/** A table that numbers terms and knows their blocks, whose first keys are `lows`. The caller must destroy it. */
export function createTermTable(lows: Key[]): Address {
  return withTemporaries(() => kernels.createTermTable(vocabularyOf(lows)))
}
