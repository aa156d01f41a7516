// Servers of Halfword and of NATS on loopback, and timed calls to them.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { startNats } from '../../scripts/local-nats.js'
import { NAME } from '../engines/halfword.js'
import { ROOT, scratchDirectory } from './paths.js'
import { requireDebianPackages } from './requirements.js'
import { withProcess } from './with-process.js'

const NATS = '/usr/sbin/nats-server'

export async function withNats(count, use) {
  requireDebianPackages({ 'nats-server': NATS })
  const nats = await startNats(NATS, scratchDirectory('nats'), count)
  return use(nats).finally(nats.stop)
}

export async function call(url, route, body) {
  const response = await fetch(`${url}/indexes/${NAME}/${route}`, body && { method: 'POST', body })
  if (!response.ok) throw new Error(`${route} failed: ${await response.text()}`)
  return response.json()
}

export async function timed(job) {
  const start = performance.now()
  await job()
  return performance.now() - start
}

export async function timesOfEach(items, job) {
  const times = []
  for (const item of items) times.push(await timed(() => job(item)))
  return times
}

/** `use` gets the node's address, and how long it took to listen. */
export function withNode(data, args, use) {
  const start = performance.now()
  const serve = [join(ROOT, 'dist', 'cli', 'main.js'), 'serve', '--data', data, '--port', '0', '--json']
  return withProcess([...serve, '--log-level', 'error', ...args], (output) =>
    use(JSON.parse(output).url, performance.now() - start),
  )
}

export const load = (url, { path, settings }) =>
  timed(() => call(url, `load?${new URLSearchParams({ settings: JSON.stringify(settings) })}`, readFileSync(path)))
