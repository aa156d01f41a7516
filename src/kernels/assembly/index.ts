/** What the kernels export. ../exports.ts declares the same for TypeScript. */
export { appendToBlock, growAhead } from './block/append'
export { blockBytes, createBlock, destroyBlock } from './block/block'
export { countAmong, countLive, subtractPostings } from './block/word-counts'
export { accumulate, createAccumulator, destroyAccumulator, flushGroup, groupBytes } from './build/accumulator'
export { addWords, beginDocument } from './build/document'
export { addToSample, beginSample, sampleTallies, sampleVocabulary } from './build/sample'
export { appendToTail, createTail, destroyTail, divideTail, tailLength, tailPostings, tailTerms } from './build/tail'
export { clearTermTable, createTermTable, destroyTermTable, termTableBytes } from './build/term-table'
export { readColumn, writeColumn } from './codec/column'
export { compressBlock, uncompressBlock } from './codec/lz4'
export { countByTerm, dividePostings, temporaryPostings } from './codec/postings'
export { encodeRun, joinPostings, joinVocabularies, openRun } from './codec/run'
export { moveCursor, outputBytes, outputLength, restartOutput } from './codec/stream'
export { pushTerm, startsWord, temporaryVocabulary } from './codec/vocabulary'
export { rankByMoveToFront, writeRanked } from './codec/zipf'
export { copyBytes, dropTemporaries, freeBytes, poisonFreedMemory, resizeBytes, temporaryBytes } from './memory'
export { searchTrie } from './query/automaton'
export { offerHits, offerHitsAmong, offerHitsAmongMatches, offerSelection } from './query/best'
export { combineHits, outranks } from './query/combine'
export {
  beginCounting,
  countMarked,
  countMatches,
  countOfWord,
  countSelection,
  countSelectionInAll,
  countSelectionUnmarked,
  offerWords,
  passOverWord,
  scoreSelection,
  scoreWords,
} from './query/count'
export {
  beginTrace,
  gatherMatches,
  hitsOfFrequentWord,
  hitsOfMatches,
  settleScores,
  traceBestTerm,
  tracedEdits,
} from './query/extend'
export { countLabels, rangeOfValues } from './query/facets'
export { countHits, createHits, destroyHits, docsOfHits, hitsBytes } from './query/hits'
export { match } from './query/match'
export { offerMatches } from './query/offer'
export { attachPlaces, forgetPlaces, keepLinked } from './query/places'
export { scoreOfHit, useField, useScorer } from './query/score'
export {
  beginSelection,
  finishSelection,
  selectBlock,
  selectsOneWord,
  selectTerms,
  selectWord,
} from './query/selection'
export { beginTop, exclude, passedCount, passedItem, passedMerit, sortTop, topItem, topMerit } from './query/top'
export { addToTrie, allowsNoTypos, createTrie, destroyTrie, packTrie } from './query/trie'
export { addWordList, beginWordList, codedWordList, listWords, offerListedWords } from './query/word-list'
export { findStem } from './text/stems'
