// The child's side of run-job.js.
import { readFileSync, writeFileSync } from 'node:fs'

const [engineName, jobName, inputPath, outputPath] = process.argv.slice(2)
const engine = await import(`../engines/${engineName}.js`)
const { run } = await import(`../jobs/${jobName}.js`)
const result = await run(engine, JSON.parse(readFileSync(inputPath, 'utf8')))
writeFileSync(outputPath, JSON.stringify(result ?? {}))
