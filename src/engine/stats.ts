import { join } from 'node:path'
import { idealBlockPostings, type Tuning } from '../build/tuning.js'
import { sum } from '../codec/arrays.js'
import { DATE, fromKey, KEYS_END, NUMBER, TEXT_START } from '../codec/keys.js'
import { fieldsWith } from '../query/refine/fields.js'
import { weightsOf } from '../schema/layout.js'
import type { BlockStats, Description, Stats } from '../schema/results.js'
import { extentBytes } from '../store/data-file.js'
import { fileSize } from '../store/files.js'
import { blockOf, holdsOneWord, MANIFEST, postingsIn, rangeOfBlock } from '../store/manifest.js'
import type { IndexState } from './state.js'
import { Pace } from './turns.js'

export const LISTED_FIELDS = 100

/** For each block id, its words when it had so many postings. */
const wordCounts = new WeakMap<IndexState, Map<number, { postings: number; words: number }>>()

const postingsOf = ({ store, tails }: IndexState, index: number): number =>
  postingsIn(store.manifest.blocks[index].runs) + sum(tails, (tail) => tail.postingsIn(index))

function wordsIn(state: IndexState, index: number): number {
  const counts = wordCounts.get(state) ?? new Map()
  wordCounts.set(state, counts)
  const { id } = state.store.manifest.blocks[index]
  const postings = postingsOf(state, index)
  if (counts.get(id)?.postings !== postings) {
    const words = state.reader.withVocabulary(index, (vocabulary) => {
      let starts = 0
      for (let term = 0; term < vocabulary.size; term++) if (vocabulary.startsWord(term)) starts++
      return starts
    })
    counts.set(id, { postings, words })
  }
  return counts.get(id).words
}

/** Goes by key, and asks for the state at each step, since the index may change while this rests. */
async function countWords(current: () => IndexState): Promise<number> {
  const pace = new Pace()
  let words = 0
  for (let key = TEXT_START; key !== KEYS_END; ) {
    if (pace.due) await pace.rest()
    const { blocks } = current().store.manifest
    const index = blockOf(blocks, key)
    words += wordsIn(current(), index)
    key = rangeOfBlock(blocks, index).high
  }
  return words
}

export function describeBlocks(state: IndexState): BlockStats[] {
  const { blocks } = state.store.manifest
  return blocks.map(({ low, runs, reserve }, index) => ({
    from: fromKey(low)
      .replace(/\p{Cc}+/gu, ' ')
      .trim(),
    kind: low < TEXT_START ? 'values' : holdsOneWord(blocks, index) ? 'word' : 'words',
    postings: postingsOf(state, index),
    runs: runs.length,
    bytes: sum(runs, extentBytes),
    reserved: reserve[1] - reserve[0],
  }))
}

/** Front ends ask for these with every request. */
const valueFields = new WeakMap<IndexState, Pick<Description, 'version' | 'numbers' | 'dates'>>()

export function describeFields(state: IndexState): Omit<Description, 'name'> {
  const { searcher, reader, version, revisions } = state
  const { settings, layout } = searcher
  let known = valueFields.get(state)
  if (known?.version !== version) {
    known = {
      version,
      numbers: fieldsWith(reader, NUMBER, LISTED_FIELDS),
      dates: fieldsWith(reader, DATE, LISTED_FIELDS),
    }
    valueFields.set(state, known)
  }
  const fields = {
    id: layout.id,
    search: weightsOf(settings),
    facets: [...new Set(settings.facets)],
    boost: settings.boost,
  }
  return structuredClone({ ...known, documents: revisions.liveCount, ...fields })
}

function bytesOf({ store }: IndexState): Stats['bytes'] {
  const { blocks, segments } = store.manifest
  const runs = sum(blocks, (block) => sum(block.runs, extentBytes))
  const documents = sum(
    segments,
    ({ pages, table, deaths }) => extentBytes(pages) + extentBytes(table) + (deaths ? extentBytes(deaths) : 0),
  )
  const free = store.postings.size() + store.documents.size() - runs - documents
  return { index: runs + fileSize(store.disk, join(store.directory, MANIFEST)), documents, free }
}

export async function describeIndex(current: () => IndexState, tuning: Tuning): Promise<Stats> {
  const words = await countWords(current)
  const state = current()
  const blocks = describeBlocks(state)
  const { blocks: entries } = state.store.manifest
  const postings = sum(blocks, (block) => block.postings)
  return {
    version: state.version,
    oldestVersion: state.oldestVersion,
    documents: state.revisions.liveCount,
    words,
    postings,
    blocks: blocks.length,
    runs: sum(blocks, (block) => block.runs),
    idealBlockPostings: idealBlockPostings(postings, tuning),
    largestSharedBlockPostings: blocks.reduce(
      (most, block, index) => (holdsOneWord(entries, index) ? most : Math.max(most, block.postings)),
      0,
    ),
    bytes: bytesOf(state),
  }
}
