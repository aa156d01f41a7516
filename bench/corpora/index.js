// A corpus is `{ name, path, settings, isPlain }`: a JSON Lines file and how to index it.
import { existsSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { cachePath, ROOT, scratchDirectory } from '../lib/paths.js'
import { gcide } from './gcide.js'
import { eachDocument, writeNumbered } from './json-lines.js'
import { linux } from './linux.js'

const PLAIN = { gcide, linux }
const PLAIN_SETTINGS = { id: 'id', search: { title: 3, body: 1 } }

export const PLAIN_CORPORA = Object.keys(PLAIN)
export const SAMPLE_CORPORA = ['wordnet', 'cities']

async function plainCorpus(name) {
  const path = cachePath(`${name}.jsonl`)
  if (!existsSync(path)) {
    console.error(`Making the ${name} corpus.`)
    await writeNumbered(path, PLAIN[name]())
  }
  return { name, path, settings: PLAIN_SETTINGS, isPlain: true }
}

/** Made anew each time: that is quick, and follows any change to the recipes. */
async function sampleCorpus(name) {
  const path = cachePath(`${name}.jsonl`)
  const recipe = await import(`../../data/recipes/${name}.js`)
  await writeNumbered(path, recipe[name]())
  const settings = JSON.parse(readFileSync(join(ROOT, 'data', `${name}.settings.json`), 'utf8'))
  return { name, path, settings, isPlain: false }
}

export const prepareCorpus = (name) => (name in PLAIN ? plainCorpus(name) : sampleCorpus(name))

/** Every `stride`th document of a corpus, in a scratch file. */
export async function thinCorpus(corpus, stride) {
  if (stride === 1) return corpus
  const path = join(scratchDirectory(`${basename(corpus.path)}-thinned`), `every-${stride}.jsonl`)
  await writeNumbered(path, eachDocument(corpus.path, stride))
  return { ...corpus, path }
}
