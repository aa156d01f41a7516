// Usage: bare-route.js BYTES. Answers every keystroke with the same ready-made text of that size.
import { serve } from '@hono/node-server'
import { Hono } from 'hono'

const body = JSON.stringify('x'.repeat(Number(process.argv[2]) - 2))
const app = new Hono().get('/indexes/:name/complete', (c) => c.body(body, 200, { 'Content-Type': 'application/json' }))
serve({ fetch: app.fetch, hostname: '127.0.0.1', port: 0 }, ({ port }) =>
  console.log(JSON.stringify({ url: `http://127.0.0.1:${port}` })),
)
