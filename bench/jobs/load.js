// Times a load from opening to durable close.
import { existsSync, readFileSync } from 'node:fs'

const STATUS = '/proc/self/status'

/** Linux carries `maxRSS` over from the parent process, but starts its own high-water mark afresh. */
function peakMemoryBytes() {
  const highWaterMark = existsSync(STATUS) && readFileSync(STATUS, 'utf8').match(/VmHWM:\s*(\d+)/)
  return 1024 * (highWaterMark ? Number(highWaterMark[1]) : process.resourceUsage().maxRSS)
}

export async function run(engine, input) {
  const start = performance.now()
  const details = await engine.load(input)
  return { ms: performance.now() - start, peakMemoryBytes: peakMemoryBytes(), ...details }
}
