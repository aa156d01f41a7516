// Lucene runs in a JVM, where lucene/Main.java does the jobs load, settle and keystrokes.
import { readdirSync, writeFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { BENCH, scratchDirectory } from '../lib/paths.js'
import { requireDebianPackages, runCommand } from '../lib/requirements.js'

const SOURCES = join(BENCH, 'engines', 'lucene')
const JARS = ['lucene-core', 'lucene-analyzers-common'].map(
  (name) => `/usr/share/maven-repo/org/apache/lucene/${name}/8.x/${name}-8.x.jar`,
)
// The throughput collector, and a heap that never has to grow.
const JVM_OPTIONS = ['-XX:+UseParallelGC', '-Xms2g', '-Xmx2g']

function compile() {
  requireDebianPackages({ 'liblucene8-java': JARS[0], 'default-jdk-headless': 'javac' })
  const classes = scratchDirectory('lucene-classes')
  const sources = readdirSync(SOURCES).map((file) => join(SOURCES, file))
  runCommand('javac', ['-cp', JARS.join(delimiter), '-d', classes, ...sources])
  return [classes, ...JARS].join(delimiter)
}

function argumentsOf(job, input, exchange) {
  if (job === 'load') return [input.path]
  if (job === 'settle') return []
  return ['warmUp', 'measured'].map((list) => {
    const path = join(exchange, `${list}.txt`)
    writeFileSync(path, input[list].join('\n'))
    return path
  })
}

export function luceneCommand(job, input, exchange) {
  return ['java', ...JVM_OPTIONS, '-cp', compile(), 'Main', job, input.dir, ...argumentsOf(job, input, exchange)]
}
