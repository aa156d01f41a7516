import { join } from 'node:path'
import { afterAll, beforeAll } from 'vitest'
import { startNats } from '../../scripts/local-nats.js'
import { describeContract } from '../contract/contract.js'
import { sharedDirectory } from '../server/http.js'
import { startSharedServer } from '../support/server.js'
import { describeWithNats } from './nats.js'

describeWithNats('two replicas on three servers of NATS, asked in turn', (program) => {
  const directory = sharedDirectory()
  let nats: Awaited<ReturnType<typeof startNats>>
  let nodes = []
  let turn = 0
  beforeAll(async () => {
    nats = await startNats(program, directory, 3)
    const start = (name) => startSharedServer(['--data', join(directory, name), '--nats', nats.urls])
    nodes = await Promise.all(['a', 'b'].map(start))
  })
  afterAll(async () => {
    await Promise.all(nodes.map((node) => node.stop('SIGKILL')))
    await nats?.stop()
  })

  describeContract(() => nodes[turn++ % nodes.length].url)
})
