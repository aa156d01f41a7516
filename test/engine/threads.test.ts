import { expect, it, onTestFinished } from 'vitest'
import { Pool } from '../../dist/build/pool.js'

it('settles the tasks that wait for a worker which dies as it starts, and runs later ones', async () => {
  const pool = new Pool(1)
  onTestFinished(() => pool.close())
  const waiting = Promise.allSettled(pool.warm(3))
  await pool.threads.kill()
  expect((await waiting).map(({ status }) => status)).toEqual(['rejected', 'rejected', 'rejected'])
  await expect(pool.run('start', undefined)).resolves.toBeUndefined()
})
