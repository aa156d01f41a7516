// The GNU Collaborative International Dictionary of English, one document an entry.
import { readFileSync } from 'node:fs'
import { gunzipSync } from 'node:zlib'
import { requireDebianPackages } from '../lib/requirements.js'
import { plainText } from './plain-text.js'

const INDEX = '/usr/share/dictd/gcide.index'
const TEXT = '/usr/share/dictd/gcide.dict.dz'
const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'

const parseNumber = (digits) => [...digits].reduce((value, digit) => value * 64 + BASE64.indexOf(digit), 0)

export function* gcide() {
  requireDebianPackages({ 'dict-gcide': INDEX })
  const text = gunzipSync(readFileSync(TEXT))
  const seen = new Set()
  for (const line of readFileSync(INDEX, 'latin1').trimEnd().split('\n')) {
    const [headword, offset, size] = line.split('\t')
    // Headwords from "00" describe the database, and several headwords may share an entry.
    if (headword.startsWith('00') || seen.has(offset)) continue
    seen.add(offset)
    const start = parseNumber(offset)
    yield { title: plainText(headword), body: plainText(text.toString('latin1', start, start + parseNumber(size))) }
  }
}
