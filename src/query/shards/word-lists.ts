import { asBuffer } from '../../codec/arrays.js'
import type { Key } from '../../codec/keys.js'
import { Vocabulary } from '../../codec/vocabulary.js'
import { kernels } from '../../kernels/kernels.js'
import { bytesAt, intAt, temporaryCopy, withTemporaries } from '../../kernels/memory.js'
import { byMerit, type CompletionOrder } from '../completer.js'
import type { Completions, Word } from './parts.js'

/** The fields of a WordList record of the kernels. */
const WORDS = 0
const COUNTS = 1
/** Of a Coded record. */
const CODED_LENGTH = 0

export function takeWordList(): string {
  const coded = kernels.codedWordList()
  return asBuffer(bytesAt(coded, intAt(coded, CODED_LENGTH))).toString('base64')
}

/** Counts add up, and of scores the best holds. */
function combine(words: Word[], order: CompletionOrder): Map<Key, Word> {
  const combined = new Map<Key, Word>()
  for (const { key, count, merit } of words) {
    const known = combined.get(key) ?? { count: 0, merit: 0 }
    const both = order === 'score' ? Math.max(known.merit, merit) : known.merit + merit
    combined.set(key, { key, count: known.count + count, merit: both })
  }
  return combined
}

/** How many completions the shards have between them, and the best `size`. */
export function mergeCompletions(
  shards: Completions[],
  size: number,
  order: CompletionOrder,
): { wordCount: number; words: Word[] } {
  return withTemporaries(() => {
    const all = shards.reduce(
      (merged, { list }) => kernels.addWordList(merged, temporaryCopy(Buffer.from(list, 'base64'))),
      0,
    )
    const vocabulary = new Vocabulary(intAt(all, WORDS))
    const countOf = (term: number): number => intAt(intAt(all, COUNTS), term)
    const withSynonyms = combine(
      shards.flatMap((shard) => shard.withSynonyms),
      order,
    )
    const words = [...withSynonyms.values()]
    if (order === 'score') {
      // A word among the best of all is among the best of the shard that has its best hit.
      for (const word of combine(
        shards.flatMap(({ best }) => best),
        order,
      ).values())
        if (!withSynonyms.has(word.key)) words.push({ ...word, count: countOf(vocabulary.seek(word.key)) })
    } else {
      kernels.beginTop(size, Number.NEGATIVE_INFINITY)
      kernels.offerListedWords(all)
      for (let rank = 0, count = kernels.sortTop(); rank < count; rank++) {
        const term = kernels.topItem(rank)
        words.push({ key: vocabulary.key(term), count: countOf(term), merit: kernels.topMerit(rank) })
      }
    }
    return { wordCount: vocabulary.size + withSynonyms.size, words: words.sort(byMerit).slice(0, size) }
  })
}
