// The time that each shard spends on its parts of the keystrokes, beside a single node's. The parts are recorded
// first. Each shard then answers its own undisturbed, as on a machine of its own, taking turns with the single node.
import { ShardedIndex } from '../../dist/cluster/shards/sharded-index.js'
import { open } from '../../dist/index.js'
import { NAME } from '../engines/halfword.js'
import { inBatches } from '../workloads/batches.js'

async function withDatabases(dirs, use) {
  const dbs = await Promise.all(dirs.map((dir) => open(dir, { readOnly: true })))
  const result = await use(dbs)
  await Promise.all(dbs.map((db) => db.close()))
  return result
}

/** A sharded index for each node, as that node would gather it, with no network between them. */
function nodesOver(dbs, onPart) {
  const numbers = dbs.map((_, at) => at + 1)
  function ask(shard, _cut, { asked }) {
    const json = JSON.stringify(asked)
    onPart(shard, json)
    return dbs[shard - 1].shardPart(NAME).answer(JSON.parse(json))
  }
  return dbs.map((db, at) => {
    const session = { numbers, own: at + 1, ask, deadline: 0, withEach: (job) => Promise.all(numbers.map(job)) }
    const follower = { sequence: 0, versionOf: () => db.index(NAME).version, until: async () => true }
    return new ShardedIndex({ db, follower, sessions: { run: (job) => job(session) }, gathered: new Map() }, NAME)
  })
}

/** Fills in, for each turn, what each shard is asked. */
async function record(dbs, turns) {
  let current
  const nodes = nodesOver(dbs, (shard, json) => current.parts[shard - 1].push(json))
  for (const [at, turn] of turns.entries()) {
    current = Object.assign(turn, { parts: dbs.map(() => []) })
    for (const q of turn.queries) await nodes[at % nodes.length].complete({ q, fields: [] })
  }
}

async function replay([single, ...shards], turns) {
  const spent = { singleMs: 0, shardMs: shards.map(() => 0) }
  for (const { queries, parts } of turns) {
    for (const q of queries) spent.singleMs += (await single.index(NAME).complete({ q, fields: [] })).tookMs
    for (const [at, db] of shards.entries())
      for (const json of parts[at]) spent.shardMs[at] += (await db.shardPart(NAME).answer(JSON.parse(json))).tookMs
  }
  return spent
}

export async function run(_engine, { data, warmUp, measured, turn }) {
  const [warming, timed] = [warmUp, measured].map((all) => Array.from(inBatches(all, turn), (queries) => ({ queries })))
  await withDatabases(data.shards, (dbs) => record(dbs, [...warming, ...timed]))
  // Opened anew, so that nothing of the measured keystrokes is cached.
  const { singleMs, shardMs } = await withDatabases([data.single, ...data.shards], async (dbs) => {
    await replay(dbs, warming)
    return replay(dbs, timed)
  })
  return { singleMs: singleMs / measured.length, shardMs: shardMs.map((ms) => ms / measured.length) }
}
