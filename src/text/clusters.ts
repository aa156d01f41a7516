// Cuts original text into clusters, each a character with the marks on it, and remembers how they fold.
import { foldCluster, MAX_CLUSTER_LENGTH } from './fold-cluster.js'

/** Marks, invisible characters, and what else belongs to the character before it or folds into it. */
const EXTENDER =
  /[\p{M}\p{Default_Ignorable_Code_Point}\p{Emoji_Modifier}\u0640\u0e33\u0eb3\u1161-\u1175\u11a8-\u11c2\uff9e\uff9f]/u
const FIRST_EXTENDER = 0xad
const MAX_CACHED_CLUSTERS = 20_000

const UNKNOWN = 0
const EXTENDS = 1
const STANDS_ALONE = 2
const extenders = new Uint8Array(0x110000)

const encoder = new TextEncoder()
const foldedCharacters: (Uint8Array | undefined)[] = new Array(0x10000).fill(undefined)
const foldedClusters = new Map<string, Uint8Array>()

export function isExtender(codePoint: number): boolean {
  if (codePoint < FIRST_EXTENDER) return false
  if (extenders[codePoint] === UNKNOWN) {
    extenders[codePoint] = EXTENDER.test(String.fromCodePoint(codePoint)) ? EXTENDS : STANDS_ALONE
  }
  return extenders[codePoint] === EXTENDS
}

export function clusterEnd(text: string, start: number): number {
  let end = start
  // The Thai and Lao vowel am may be written as a ring and then the letter aa, which must fold together.
  let hasRing = false
  while (end < text.length) {
    const codePoint = text.codePointAt(end) as number
    const completesAm = hasRing && (codePoint === 0xe32 || codePoint === 0xeb2)
    if (end > start && !completesAm && !isExtender(codePoint)) break
    if (codePoint === 0xe4d || codePoint === 0xecd) hasRing = true
    end += codePoint > 0xffff ? 2 : 1
  }
  return end
}

/** The folded UTF-8 of the cluster `text[start..end)`. The array is shared: do not change it. */
export function foldedCluster(text: string, start: number, end: number): Uint8Array {
  if (end - start === 1) {
    const unit = text.charCodeAt(start)
    foldedCharacters[unit] ??= encoder.encode(foldCluster(text[start]))
    return foldedCharacters[unit]
  }
  const cluster = text.slice(start, Math.min(end, start + MAX_CLUSTER_LENGTH))
  let folded = foldedClusters.get(cluster)
  if (folded === undefined) {
    if (foldedClusters.size === MAX_CACHED_CLUSTERS) foldedClusters.clear()
    folded = encoder.encode(foldCluster(cluster))
    // The key is a copy, because a slice would keep its whole document alive.
    foldedClusters.set(Array.from(cluster).join(''), folded)
  }
  return folded
}
