// Servers of NATS on loopback, for the tests and the benchmark.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { join } from 'node:path'

const HOST = '127.0.0.1'

async function freePorts(count) {
  const holders = Array.from({ length: count }, () => createServer().listen(0, HOST))
  await Promise.all(holders.map((holder) => once(holder, 'listening')))
  const ports = holders.map((holder) => holder.address().port)
  await Promise.all(holders.map((holder) => once(holder.close(), 'close')))
  return ports
}

class NatsServer {
  constructor(program, name, port, directory, args) {
    this.name = name
    this.url = `nats://${HOST}:${port}`
    this.directory = join(directory, name)
    this.command = [program, ['-js', '-n', name, '-a', HOST, '-p', String(port), '-sd', this.directory, ...args]]
  }

  start() {
    this.process = spawn(...this.command, { stdio: ['ignore', 'ignore', 'pipe'] })
    this.closed = once(this.process, 'close')
    return new Promise((resolve, reject) => {
      let log = ''
      this.process.stderr.on('data', (text) => {
        log = (log + text).slice(-10_000)
        if (log.includes('Server is ready')) resolve()
      })
      this.closed.then(() => reject(new Error(`nats-server ended: ${log}`)), reject)
    })
  }

  async stop(signal = 'SIGKILL') {
    this.process.kill(signal)
    await this.closed
  }
}

/** Several servers form a cluster. `args` go to each. */
export async function startNats(program, directory, count, args = []) {
  const ports = await freePorts(2 * count)
  const routes = ports.slice(count).map((port) => `nats://${HOST}:${port}`)
  const servers = routes.map((route, at) => {
    const clustering = count > 1 ? ['--cluster_name', 'local', '--cluster', route, '--routes', routes.join(',')] : []
    return new NatsServer(program, `nats-${at + 1}`, ports[at], directory, [...clustering, ...args])
  })
  const stop = () => Promise.all(servers.map((server) => server.stop()))
  await Promise.all(servers.map((server) => server.start())).catch(async (error) => {
    await stop()
    throw error
  })
  return { servers, urls: servers.map(({ url }) => url).join(','), stop }
}
