// What replication through NATS adds to a single node, and how fast a node catches up.
import { openDocuments } from '../corpora/json-lines.js'
import { call, load, timesOfEach, withNats, withNode } from '../lib/nodes.js'
import { scratchDirectory } from '../lib/paths.js'
import { mean, p50, p99 } from '../lib/statistics.js'
import { comparisonTable } from '../lib/tables.js'
import { drawBatches } from '../workloads/batches.js'
import { plainKeystrokes } from '../workloads/keystrokes.js'

const WRITES = 500
const BATCH_SIZE = 10
const SEARCHES = 100

export const corpora = ['gcide']
export const engines = ['halfword']

async function typeAndWrite(url, { warmUp, measured, batches }) {
  const type = (q) => call(url, `complete?${new URLSearchParams({ q, fields: '' })}`)
  await timesOfEach(warmUp, type)
  const keystrokes = await timesOfEach(measured, type)
  return { keystrokes, writes: await timesOfEach(batches, (batch) => call(url, 'documents', JSON.stringify(batch))) }
}

const sizeOf = async (url) => {
  const { version, total } = await call(url, 'search?limit=0')
  return `${total} documents at version ${version}`
}

async function measureCluster(nats, corpus, workload) {
  const args = ['--nats', nats.urls]
  const [first, second] = ['first', 'second'].map(scratchDirectory)
  return withNode(first, args, async (url) => {
    const loadMs = await load(url, corpus)
    const joinMs = await withNode(second, args, (_, ms) => ms)
    const idleStartMs = await withNode(second, args, (_, ms) => ms)
    const times = await typeAndWrite(url, workload)
    return withNode(second, args, async (other, startMs) => {
      const size = await sizeOf(other)
      const seenElsewhere = await timesOfEach(workload.batches, async (batch) => {
        const { version } = await call(url, 'documents', JSON.stringify(batch))
        await call(other, `search?limit=0&minVersion=${version}`)
      })
      return { ...times, loadMs, joinMs, catchUpMs: startMs - idleStartMs, seenElsewhere, size }
    })
  })
}

export async function run(corpus) {
  const documents = openDocuments(corpus.path)
  const batches = drawBatches(documents, { size: BATCH_SIZE, count: WRITES, overwrite: true })
  const workload = { ...plainKeystrokes(documents, { measured: SEARCHES }), batches }
  const single = await withNode(scratchDirectory('single'), [], async (url) => ({
    loadMs: await load(url, corpus),
    ...(await typeAndWrite(url, workload)),
    size: await sizeOf(url),
  }))
  const cluster = await withNats(3, (nats) => measureCluster(nats, corpus, workload))

  const row = (measure, unit, ours, theirs, against = 'a single node') => ({ measure, unit, ours, theirs, against })
  const [loaded, written] = ['a load on a single node', 'a write on a single node']
  const rows = [
    row('keystroke over HTTP, mean', 'ms', mean(cluster.keystrokes), mean(single.keystrokes)),
    row(`write of ${BATCH_SIZE} documents, p50`, 'ms', p50(cluster.writes), p50(single.writes)),
    row(`write of ${BATCH_SIZE} documents, p99`, 'ms', p99(cluster.writes), p99(single.writes)),
    row(
      'that write, then a query of it on another replica, p50',
      'ms',
      p50(cluster.seenElsewhere),
      p50(single.writes),
      written,
    ),
    row('load over HTTP', 's', cluster.loadMs / 1000, single.loadMs / 1000),
    row('start of a new node, which replays that load', 's', cluster.joinMs / 1000, single.loadMs / 1000, loaded),
    row('catching up, for each missed write', 'ms', cluster.catchUpMs / WRITES, mean(single.writes), written),
  ]
  const mismatches =
    cluster.size === single.size ? [] : [`A replica has ${cluster.size}, a single node ${single.size}.`]
  return { sections: [comparisonTable(rows)], mismatches, raw: { single, cluster } }
}
