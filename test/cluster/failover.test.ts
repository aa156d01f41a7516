import { rmSync } from 'node:fs'
import { setTimeout } from 'node:timers/promises'
import { expect, it } from 'vitest'
import { outcomeOf, send } from '../server/http.js'
import { describeWithNats, natsFor, startNode, streamInfo } from './nats.js'

const INDEX = '/indexes/pairs'
const PATIENTLY = { timeout: 60_000, interval: 100 }

/** Each write adds two documents, one without an id. So at any version, on any node, there are twice as many. */
class Traffic {
  acknowledged = []
  answered = 0
  wrong = []
  version = 0
  running = true

  constructor(nodes) {
    this.loops = nodes.flatMap((node, at) => [
      this.repeat((turn) => this.write(node, `w${at}x${turn}`)),
      this.repeat(() => this.read(node)),
    ])
  }

  async repeat(step) {
    for (let turn = 0; this.running; turn++) await Promise.all([step(turn), setTimeout(30)])
  }

  async write({ url }, word) {
    const body = [{ id: word, title: word }, { title: word }]
    const reply = await send(url, `${INDEX}/documents`, { body }).catch(() => undefined)
    if (reply?.status === 200) {
      this.acknowledged.push(word)
      this.version = Math.max(this.version, reply.json.version)
    } else if (reply && outcomeOf(reply) !== '503 unavailable') this.wrong.push(reply.text)
  }

  async read({ url }) {
    const { version } = this
    const reply = await send(url, `${INDEX}/search?limit=0&minVersion=${version}`).catch(() => undefined)
    if (!reply || ['409 version_pending', '503 unavailable'].includes(outcomeOf(reply))) return
    if (reply.json.version >= version && reply.json.total === 2 * reply.json.version) this.answered++
    else this.wrong.push(reply.text)
  }

  async goesOn() {
    const [written, answered] = [this.acknowledged.length + 40, this.answered + 10]
    await expect.poll(() => this.acknowledged.length > written && this.answered > answered, PATIENTLY).toBe(true)
  }

  async stop() {
    this.running = false
    await Promise.all(this.loops)
  }
}

async function wordCounts({ url }, version) {
  const pages = await Promise.all(
    [0, 1, 2, 3].map((at) => send(url, `${INDEX}/complete?q=w${at}x&completions=1000&fields=&minVersion=${version}`)),
  )
  return Object.fromEntries(pages.flatMap(({ json }) => json.completions.map(({ word, count }) => [word, count])))
}

describeWithNats('two shards of two replicas, under writes and queries', (program) => {
  it('no failure of a node or of the leader loses a write, repeats one or gives a wrong answer', {
    timeout: 300_000,
  }, async () => {
    const shards = ['1/2', '2/2', '2/2', '1/2']
    const nats = await natsFor(program, 3)
    const nodes = await Promise.all(
      shards.map((shard) => startNode(['--nats', nats.urls, '--shard', shard, '--snapshot-every', '25'])),
    )
    await send(nodes[0].url, INDEX, { method: 'PUT', body: {} })
    const traffic = new Traffic(nodes)
    try {
      await traffic.goesOn()
      // Back at once, it reads the log again. Back after two snapshots, it finds the log trimmed.
      await nodes[1].stop('SIGKILL')
      await nodes[1].start()
      await nodes[0].stop('SIGKILL')
      const { last_seq: seen } = (await streamInfo(nats)).state
      await expect.poll(async () => (await streamInfo(nats)).state.first_seq, PATIENTLY).toBeGreaterThan(seen + 1)
      await nodes[0].start()

      const { leader } = (await streamInfo(nats)).cluster
      await nats.servers.find(({ name }) => name === leader).stop()
      await traffic.goesOn()

      await nodes[2].stop('SIGKILL')
      rmSync(nodes[2].data, { recursive: true })
      await nodes[2].start()
      await traffic.goesOn()
    } finally {
      await traffic.stop()
    }

    expect(traffic.wrong).toEqual([])
    // A node may still be fetching a snapshot. In the end each takes writes again.
    const write = ({ url }) => send(url, `${INDEX}/documents`, { body: [{}, {}] })
    for (const node of nodes) await expect.poll(async () => outcomeOf(await write(node)), PATIENTLY).toBe('200')
    const { version } = (await write(nodes[0])).json
    for (const { url } of nodes)
      await expect.poll(async () => (await send(url, INDEX)).json.version, PATIENTLY).toBe(version)
    const [counts, ...others] = await Promise.all(nodes.map((node) => wordCounts(node, version)))
    expect(others).toEqual(others.map(() => counts))
    expect(traffic.acknowledged.filter((word) => !(word in counts))).toEqual([])
    expect(new Set(Object.values(counts))).toEqual(new Set([2]))
  })
})
