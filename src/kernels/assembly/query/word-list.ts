/** All completions of one shard with their counts, coded to be sent, and merged with those of the others. */
import { readColumn, writeColumn } from '../codec/column'
import { moveCursor, restartOutput } from '../codec/stream'
import { mergeVocabularies, readVocabulary, Vocabulary, writeVocabulary } from '../codec/vocabulary'
import { Growing, Ints, none, temporary } from '../memory'
import { counts, EDIT_PENALTY, editsOfWord } from './count'
import { block, from, to } from './selection'
import { offer, threshold } from './top'

/** In place of a field, each word has its typos. TypeScript reads both fields. */
@unmanaged
class WordList {
  words: Vocabulary = changetype<Vocabulary>(0)
  counts: Ints = none<i32>()
}

const offsets = new Growing<i32>()
const edits = new Growing<u8>()
const bytes = new Growing<u8>()
const listedCounts = new Growing<i32>()
const listed = changetype<Vocabulary>(memory.data(offsetof<Vocabulary>()))

function makeRoom(words: i32, byteCount: i32): void {
  listed.offsets = offsets.room(words + 1)
  listed.fields = edits.room(words)
  listed.bytes = bytes.room(byteCount)
  listedCounts.room(words)
}

export function beginWordList(): void {
  makeRoom(1, 1)
  listed.size = 0
}

/** Adds the words of the selection that were counted to have hits. */
export function listWords(): void {
  const all = block.vocabulary
  makeRoom(listed.size + to - from, listed.byteCount + all.offsets[to] - all.offsets[from])
  for (let first = from, end = to; first < end; first += 4) {
    const inRange = end - first >= 4 ? 15 : (1 << (end - first)) - 1
    let found = i32x4.bitmask(i32x4.gt_s(v128.load(counts.address(first)), i32x4.splat(0))) & inRange
    for (; found !== 0; found &= found - 1) {
      const word = first + ctz(found)
      listedCounts.items[listed.size] = counts[word]
      listed.push(all.address(word), all.lengthOf(word), editsOfWord(word) as u8)
    }
  }
}

/** Writes the list to the output. */
export function encodeWordList(): void {
  restartOutput()
  writeVocabulary(listed)
  writeColumn(listedCounts.items, listed.size)
}

/** A temporary list of the words of `earlier`, if there is one, and of a coded list, their counts summed. */
export function addWordList(earlier: WordList | null, coded: usize): WordList {
  const list = changetype<WordList>(temporary<u8>(offsetof<WordList>() as i32))
  moveCursor(coded)
  const words = readVocabulary()
  const own = readColumn(temporary<i32>(words.size), words.size)
  list.words = words
  list.counts = own
  if (!earlier) return list
  const fromEarlier = temporary<i32>(earlier.words.size)
  const fromOwn = temporary<i32>(words.size)
  list.words = mergeVocabularies(earlier.words, words, fromEarlier, fromOwn)
  const sums = temporary<i32>(list.words.size).fill(0, 0, list.words.size)
  for (let at = 0; at < earlier.words.size; at++) sums[fromEarlier[at]] = earlier.counts[at]
  for (let at = 0; at < words.size; at++) sums[fromOwn[at]] += own[at]
  list.counts = sums
  return list
}

/** Offers them by typos and count. */
export function offerListedWords(list: WordList): void {
  for (let at = 0; at < list.words.size; at++) {
    const merit = (list.counts[at] as f64) - EDIT_PENALTY * (list.words.fields[at] as f64)
    if (merit > threshold) offer(merit, at)
  }
}
