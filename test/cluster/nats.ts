import { join } from 'node:path'
import { jetstreamManager } from '@nats-io/jetstream'
import { connect } from '@nats-io/transport-node'
import { onTestFinished } from 'vitest'
import { startNats } from '../../scripts/local-nats.js'
import { scratch } from '../support/database.js'
import { startServer } from '../support/server.js'
import { describeWithPackage } from '../support/system-package.js'

export const describeWithNats = (suite, body) => describeWithPackage({ name: 'nats-server' }, suite, body)

/** Stopped when the test ends. */
export async function natsFor(program, count, args = []) {
  const nats = await startNats(program, scratch(), count, args)
  onTestFinished(async () => void (await nats.stop()))
  return nats
}

/** A node that can be stopped, and started again on its directory. */
export async function startNode(args, data = join(scratch(), 'data')) {
  const node = {
    data,
    start: async () => Object.assign(node, await startServer(['--data', data, '--workers', '0', ...args])),
  }
  return node.start()
}

export async function streamInfo({ urls }, name = 'halfword') {
  const connection = await connect({ servers: urls.split(',') })
  try {
    return await (await jetstreamManager(connection)).streams.info(name)
  } finally {
    await connection.close()
  }
}
