// The time that each shard spends on its parts of the keystrokes, beside a single node's. All run in this one thread,
// with no network between them: on a machine with fewer cores than processes, they would slow each other down.
import { ShardedIndex } from '../../dist/cluster/shards/sharded-index.js'
import { open } from '../../dist/index.js'
import { NAME } from '../engines/halfword.js'
import { inBatches } from '../workloads/batches.js'

const openForReading = (dir) => open(dir, { readOnly: true })

/** A sharded index for each node, as that node would gather it. Each part's time is added to `workedMs`. */
function nodesOver(dbs, workedMs) {
  const numbers = dbs.map((_, at) => at + 1)
  async function ask(shard, _cut, { asked }) {
    const answer = await dbs[shard - 1].shardPart(NAME).answer(JSON.parse(JSON.stringify(asked)))
    workedMs[shard - 1] += answer.tookMs
    return answer
  }
  return dbs.map((db, at) => {
    const session = { numbers, own: at + 1, ask, deadline: 0, withEach: (job) => Promise.all(numbers.map(job)) }
    const follower = { sequence: 0, versionOf: () => db.index(NAME).version, until: async () => true }
    return new ShardedIndex({ db, follower, sessions: { run: (job) => job(session) }, gathered: new Map() }, NAME)
  })
}

export async function run(_engine, { data, warmUp, measured, turn }) {
  const [db, ...dbs] = await Promise.all([data.single, ...data.shards].map(openForReading))
  const workedMs = dbs.map(() => 0)
  const nodes = nodesOver(dbs, workedMs)
  let singleMs
  for (const queries of [warmUp, measured]) {
    singleMs = 0
    workedMs.fill(0)
    for (const [at, some] of [...inBatches(queries, turn)].entries()) {
      for (const q of some) singleMs += (await db.index(NAME).complete({ q, fields: [] })).tookMs
      for (const q of some) await nodes[at % nodes.length].complete({ q, fields: [] })
    }
  }
  await Promise.all([db, ...dbs].map((each) => each.close()))
  return { singleMs: singleMs / measured.length, shardMs: workedMs.map((ms) => ms / measured.length) }
}
