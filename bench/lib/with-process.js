import { spawn } from 'node:child_process'
import { once } from 'node:events'

/** Starts Node with `args`, calls `use` with the first thing it prints, and then ends it. */
export async function withProcess(args, use) {
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 2] })
  const closed = once(child, 'close')
  try {
    const [output] = await Promise.race([once(child.stdout, 'data'), closed])
    if (!Buffer.isBuffer(output)) throw new Error(`\`node ${args.join(' ')}\` ended without a word.`)
    return await use(String(output))
  } finally {
    child.kill()
    await closed
  }
}
