import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { cachePath } from './paths.js'

const pathOf = (suite, corpus) => cachePath(`${suite}-${corpus}.json`)

export function saveResult(suite, corpus, result) {
  writeFileSync(pathOf(suite, corpus), JSON.stringify(result))
  return pathOf(suite, corpus)
}

/** Nothing if that suite has not run on that corpus. */
export function readResult(suite, corpus) {
  const path = pathOf(suite, corpus)
  if (!existsSync(path)) return undefined
  const result = JSON.parse(readFileSync(path, 'utf8'))
  if (result.mismatches.length > 0)
    throw new Error(`${suite} gave wrong answers on ${corpus}, so its figures are void.`)
  return result.sections && result
}
