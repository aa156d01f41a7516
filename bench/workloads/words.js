/** Text as most people type it: lower case, no accents. */
export const fold = (text) => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase()

export const wordsOf = (text) => fold(text).match(/[\p{L}\p{N}]+/gu) ?? []

export const endsInWord = (text) => /[\p{L}\p{N}]$/u.test(text)
