import { compareTerms, Vocabulary } from './vocabulary.js'

export interface MergedVocabulary {
  vocabulary: Vocabulary
  /** For each input, where its terms lie in `vocabulary`. */
  maps: Int32Array[]
}

/** The result is `a` itself when `b` adds nothing to it. */
function mergePair(a: Vocabulary, b: Vocabulary): MergedVocabulary {
  const fromA = new Int32Array(a.size)
  const fromB = new Int32Array(b.size)
  let size = 0
  let bytes = 0
  for (let i = 0, j = 0; i < a.size || j < b.size; size++) {
    const order = i === a.size ? 1 : j === b.size ? -1 : compareTerms(a, i, b, j)
    bytes += order <= 0 ? a.lengthOf(i) : b.lengthOf(j)
    if (order <= 0) fromA[i++] = size
    if (order >= 0) fromB[j++] = size
  }
  const maps = [fromA, fromB]
  if (size === a.size) return { vocabulary: a, maps }
  if (size === b.size) return { vocabulary: b, maps }
  const vocabulary = new Vocabulary(size, bytes)
  for (let term = 0, i = 0, j = 0; term < size; term++) {
    const inB = j < b.size && fromB[j] === term
    if (i < a.size && fromA[i] === term) vocabulary.pushFrom(a, i++)
    else vocabulary.pushFrom(b, j)
    if (inB) j++
  }
  return { vocabulary, maps }
}

export function remap(terms: Int32Array, count: number, map: Int32Array): Int32Array {
  for (let at = 0; at < count; at++) terms[at] = map[terms[at]]
  return terms
}

export function mergeVocabularies(inputs: Vocabulary[]): MergedVocabulary {
  if (inputs.length === 0) return { vocabulary: new Vocabulary(0, 0), maps: [] }
  if (inputs.length === 1) {
    const identity = new Int32Array(inputs[0].size)
    for (let term = 0; term < identity.length; term++) identity[term] = term
    return { vocabulary: inputs[0], maps: [identity] }
  }
  if (inputs.length === 2) return mergePair(inputs[0], inputs[1])
  const halves = [inputs.slice(0, inputs.length >>> 1), inputs.slice(inputs.length >>> 1)].map(mergeVocabularies)
  const { vocabulary, maps } = mergePair(halves[0].vocabulary, halves[1].vocabulary)
  return {
    vocabulary,
    maps: halves.flatMap((half, side) => half.maps.map((map) => remap(map, map.length, maps[side]))),
  }
}
