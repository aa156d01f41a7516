export const HASH_SEED = 0x811c9dc5 | 0
export const HASH_PRIME = 0x01000193

/** 32-bit FNV-1a of `bytes[start..end)`. Its low bits are weak: mix it before indexing a table. */
export function hashBytes(bytes: Uint8Array, start: number, end: number): number {
  let hash = HASH_SEED
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], HASH_PRIME)
  return hash
}
