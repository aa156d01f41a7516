/** The functions of assembly/index.ts, which documents each where it is defined. */

/** Where something lies in the kernels' memory. Above 2 GB it comes back negative, and goes in again as it came. */
export type Address = number

interface MemoryKernels {
  resizeBytes(bytes: Address, count: number): Address
  copyBytes(to: Address, from: Address, count: number): void
  freeBytes(bytes: Address): void
  temporaryBytes(count: number): Address
  dropTemporaries(): void
  poisonFreedMemory(): void
}

interface TextKernels {
  findStem(text: Address, from: number, length: number, stems: Address, stemCount: number): number
}

interface CodecKernels {
  restartOutput(): void
  outputBytes(): Address
  outputLength(): number
  moveCursor(bytes: Address): void
  compressBlock(source: Address, count: number, target: Address): number
  uncompressBlock(source: Address, count: number, target: Address, wanted: number): boolean
  writeColumn(values: Address, count: number): void
  readColumn(out: Address, count: number): Address
  rankByMoveToFront(symbols: Address, count: number, alphabet: number, ranked: Address, refine: boolean): number
  writeRanked(symbols: Address, count: number, alphabet: number, codebook: Address, listed: number): void
  temporaryVocabulary(terms: number, bytes: number): Address
  pushTerm(vocabulary: Address, word: Address, length: number, field: number): void
  startsWord(vocabulary: Address, term: number): number
  temporaryPostings(count: number, gapCount: number): Address
  countByTerm(postings: Address, kept: Address): Address
  dividePostings(postings: Address, kept: Address, bounds: Address, pieceCount: number): Address
  encodeRun(postings: Address): void
  openRun(bytes: Address, first: number): Address
  joinVocabularies(sources: Address, sourceCount: number): Address
  joinPostings(sources: Address, sourceCount: number, depth: number): Address
}

interface BuildKernels {
  createTermTable(boundaries: Address): Address
  clearTermTable(table: Address): void
  termTableBytes(table: Address): number
  destroyTermTable(table: Address): void
  beginDocument(): void
  addWords(table: Address, bytes: Address, words: Address, count: number, field: number): void
  createAccumulator(table: Address, groupOf: Address, groupCount: number, pageBytes: number): Address
  accumulate(accumulator: Address, doc: number): void
  groupBytes(accumulator: Address, group: number): number
  flushGroup(accumulator: Address, group: number, blocks: Address, blockCount: number): Address
  destroyAccumulator(accumulator: Address): void
  beginSample(): void
  addToSample(table: Address): number
  sampleVocabulary(table: Address): Address
  sampleTallies(vocabulary: Address): Address
  createTail(table: Address): Address
  appendToTail(tail: Address, doc: number): number
  divideTail(tail: Address, boundaries: Address): void
  tailLength(tail: Address, block: number): number
  tailPostings(tail: Address, block: number, from: number, to: number): Address
  tailTerms(tail: Address, first: number): Address
  destroyTail(tail: Address): void
}

interface BlockKernels {
  createBlock(depth: number, isPassing: boolean): Address
  appendToBlock(
    block: Address,
    sources: Address,
    sourceCount: number,
    depth: number,
    firstDoc: number,
    lengths: Address,
    fieldCount: number,
  ): void
  growAhead(block: Address): number
  blockBytes(block: Address): number
  destroyBlock(block: Address): void
  countLive(block: Address, live: Address, liveBytes: number, deaths: Address, deathCount: number): Address
  subtractPostings(block: Address, dead: Address, deaths: Address): number
  countAmong(block: Address, bits: Address): Address
}

interface HitsKernels {
  createHits(cellCount: number): Address
  countHits(hits: Address): void
  combineHits(a: Address, b: Address, subtract: boolean): Address
  docsOfHits(hits: Address): Address
  hitsBytes(hits: Address): number
  destroyHits(hits: Address): void
  hitsOfFrequentWord(before: Address, worth: number): Address
  hitsOfMatches(before: Address, worth: number): Address
  gatherMatches(hits: Address, before: Address): void
  settleScores(hits: Address, before: Address, worth: number): void
  beginTrace(): void
  traceBestTerm(before: Address): number
  tracedEdits(before: Address): number
  forgetPlaces(): void
  attachPlaces(hits: Address): void
  countLabels(hits: Address, starts: Address, values: Address, labelCount: number): Address
  rangeOfValues(hits: Address, starts: Address, values: Address): Address
}

interface ScanKernels {
  beginSelection(block: Address, from: number, to: number, counts: Address): void
  selectTerms(from: number, to: number, whole: boolean, edits: number): void
  finishSelection(field: number): number
  selectBlock(block: Address, counts: Address, whole: boolean, edits: number): number
  selectWord(block: Address, word: number, counts: Address, whole: boolean, edits: number, field: number): number
  selectsOneWord(): number
  match(hits: Address): number
  keepLinked(before: Address, linked: boolean, least: number, most: number, collect: boolean): number
  beginCounting(before: Address): Address
  countSelection(before: Address): void
  countSelectionInAll(everything: Address, firstDoc: number): void
  countSelectionUnmarked(before: Address, firstDoc: number): void
  countMatches(): void
  countMarked(before: Address): number
  countOfWord(word: number): number
  passOverWord(word: number): void
  scoreWords(before: Address, worth: number): void
  scoreSelection(before: Address, worth: number): void
}

interface RankKernels {
  useScorer(epoch: number, lifts: Address, cellLifts: Address): void
  useField(field: number, weight: number, average: number, ceilingAverage: number, lengths: Address): void
  scoreOfHit(hits: Address, slot: number, doc: number): number
  outranks(hits: Address, other: Address): number
  beginTop(most: number, floor: number): void
  exclude(item: number): void
  passedCount(): number
  passedItem(at: number): number
  passedMerit(at: number): number
  offerWords(byScore: boolean): number
  offerMatches(before: Address, worth: number): void
  offerSelection(before: Address, worth: number): void
  offerHits(hits: Address): void
  offerHitsAmong(hits: Address, among: Address): void
  offerHitsAmongMatches(hits: Address): void
  sortTop(): number
  topItem(rank: number): number
  topMerit(rank: number): number
}

interface WordListKernels {
  beginWordList(): void
  listWords(): void
  codedWordList(): Address
  addWordList(earlier: Address, coded: Address): Address
  offerListedWords(list: Address): void
}

interface TypoKernels {
  createTrie(): Address
  addToTrie(trie: Address, words: Address): void
  packTrie(trie: Address): void
  destroyTrie(trie: Address): void
  allowsNoTypos(point: number): number
  searchTrie(trie: Address, word: Address, length: number, prefix: boolean, edits: number): Address
}

export type Kernels = MemoryKernels &
  TextKernels &
  CodecKernels &
  BuildKernels &
  BlockKernels &
  HitsKernels &
  ScanKernels &
  RankKernels &
  WordListKernels &
  TypoKernels
