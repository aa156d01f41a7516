// Every measurement runs in a fresh process, so no engine inherits another's heap, compiled code or threads.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { luceneCommand } from '../engines/lucene.js'
import { BENCH, scratchDirectory } from './paths.js'
import { requirePeerPackages } from './requirements.js'

function nodeCommand(engine, job, input, exchange) {
  if (engine !== 'halfword') requirePeerPackages()
  const inputPath = join(exchange, 'input.json')
  writeFileSync(inputPath, JSON.stringify(input))
  return [process.execPath, join(BENCH, 'lib', 'child.js'), engine, job, inputPath]
}

/** Runs jobs/JOB.js on engines/ENGINE.js and returns its result. `input.dir` holds the engine's files. */
export async function runJob(engine, job, input) {
  console.error(`  ${engine}: ${job}`)
  const exchange = scratchDirectory('exchange')
  const outputPath = join(exchange, 'output.json')
  const [command, ...args] =
    engine === 'lucene' ? luceneCommand(job, input, exchange) : nodeCommand(engine, job, input, exchange)
  // Temporary files go beside the index, where they count toward peak disk.
  const env = { ...process.env, TMPDIR: input.dir, SQLITE_TMPDIR: input.dir }
  const child = spawn(command, [...args, outputPath], { stdio: ['ignore', 2, 2], env })
  const [status, signal] = await once(child, 'exit')
  if (status !== 0) throw new Error(`The ${job} job of ${engine} failed with ${signal ?? `exit ${status}`}.`)
  return JSON.parse(readFileSync(outputPath, 'utf8'))
}
