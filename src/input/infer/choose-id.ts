import { MAX_ID_BYTES } from '../limits.js'
import { nameWords } from './field-names.js'
import type { FieldProfile } from './field-profiles.js'

/**
 * Names that promise a value of its own for each document, best first. A sample cannot prove that, so a field such
 * as `user_id`, `sku` or `slug`, which may be distinct in the sample and still repeat in the file, is not among them.
 */
const ID_NAMES = [/^id$/i, /^_id(\.\$oid)?$/, /^object[ _]?id$/i, /^(uuid|guid)$/i, /^doc(ument)?[ _]?id$/i]

const KEY_NAME = /(^| )(id|sku|isbn|ean|gtin|slug|key|code)$/

/** `id` unless another field plainly holds the ids. Documents without the field get generated ids, which loses none. */
export function chooseId(profiles: FieldProfile[], documents: number, isWholeInput: boolean): string {
  const own = profiles.find(({ path }) => path === 'id')
  if (own && own.values > 0) return 'id'
  for (const name of ID_NAMES) {
    const match = profiles.find((profile) => name.test(profile.path) && holdsIds(profile, documents))
    if (match) return match.path
  }
  // Only the first field: further on, a name like `author_id` refers to something else.
  const [first] = profiles
  const isKey = isWholeInput && documents > 1 && first && KEY_NAME.test(nameWords(first.path))
  return isKey && holdsIds(first, documents) && first.distinct === documents ? first.path : 'id'
}

function holdsIds(profile: FieldProfile, documents: number): boolean {
  if (profile.isMany || profile.booleans > 0 || profile.documents < documents) return false
  // Long numbers that differ in their last digits are one double, but distinct ids.
  const isDistinct = profile.distinct === documents || profile.numbers.some((value) => value > Number.MAX_SAFE_INTEGER)
  return isDistinct && profile.strings.every((text) => Buffer.byteLength(text) <= MAX_ID_BYTES)
}
