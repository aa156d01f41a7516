// The word columns of an index's blocks, made again from its plain corpus and its boundaries.
import { eachDocument } from '../corpora/json-lines.js'

/** The last block that starts at or before a word, unless the word has a block to itself. */
function blockFinder(blocks) {
  const own = new Map(blocks.filter(({ kind }) => kind === 'word').map((block) => [block.from, block]))
  return (word) => {
    let [low, high] = [0, blocks.length]
    while (high - low > 1) {
      const middle = (low + high) >> 1
      if (blocks[middle].from <= word) low = middle
      else high = middle
    }
    return own.get(word) ?? blocks[low]
  }
}

/**
 * For each block of several words, `{ from, postings, symbols, alphabet }`: its terms in document order, numbered in
 * sorted order. A term is a word in a field. `postings` is what the index reports, and must be the number of symbols.
 */
export function blockWords({ path, settings }, allBlocks) {
  const blocks = allBlocks.filter(({ kind }) => kind !== 'values').map((block) => ({ ...block, column: [] }))
  const blockOf = blockFinder(blocks)
  const known = new Map()
  for (const document of eachDocument(path)) {
    for (const [number, field] of Object.keys(settings.search).entries()) {
      for (const word of new Set(document[field].match(/\S+/g))) {
        const term = `${word} ${number}`
        if (!known.has(term)) known.set(term, { term, block: blockOf(word) })
        const entry = known.get(term)
        entry.block.column.push(entry.term)
      }
    }
  }
  return blocks
    .filter(({ kind, postings }) => kind === 'words' && postings > 0)
    .map(({ from, postings, column }) => {
      const numbers = new Map([...new Set(column)].sort().map((term, number) => [term, number]))
      return { from, postings, symbols: Int32Array.from(column, (term) => numbers.get(term)), alphabet: numbers.size }
    })
}
