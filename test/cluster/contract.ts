import { join } from 'node:path'
import { afterAll, beforeAll } from 'vitest'
import { startNats } from '../../scripts/local-nats.js'
import { describeContract } from '../contract/contract.js'
import { sharedDirectory } from '../server/http.js'
import { startSharedServer } from '../support/server.js'
import { describeWithNats } from './nats.js'

/** The contract of the HTTP API against a cluster that has one node for each list of flags. */
export function describeClusterContract(title, flagsOfNodes) {
  describeWithNats(`${title} on three servers of NATS, asked in turn`, (program) => {
    const directory = sharedDirectory()
    let nats: Awaited<ReturnType<typeof startNats>>
    let nodes = []
    let turn = 0
    beforeAll(async () => {
      nats = await startNats(program, directory, 3)
      const start = (flags, at) =>
        startSharedServer(['--data', join(directory, `node-${at}`), '--nats', nats.urls, ...flags])
      nodes = await Promise.all(flagsOfNodes.map(start))
    })
    afterAll(async () => {
      await Promise.all(nodes.map((node) => node.stop('SIGKILL')))
      await nats?.stop()
    })

    describeContract(() => nodes[turn++ % nodes.length].url)
  })
}
