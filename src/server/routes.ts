import { z } from 'zod'
import { algoliaRoutes } from './algolia/routes.js'
import { documentRoutes } from './document-routes.js'
import { indexRoutes } from './index-routes.js'
import { describeApi } from './openapi.js'
import { pageRoutes } from './page-routes.js'
import { queryRoutes } from './query-routes.js'
import { json } from './responses.js'
import type { Route } from './route.js'

let api: object | undefined

const operationRoutes: Route[] = [
  {
    method: 'GET',
    path: '/health',
    access: 'public',
    summary: 'Whether the server is ready; 503 while it starts or stops',
    response: z.object({ status: z.enum(['ok', 'unavailable']), ready: z.boolean() }),
    handle({ db, options }) {
      const ready = db.isOpen && (options.isReady?.() ?? true) && (options.replica?.isReady ?? true)
      return json({ status: ready ? 'ok' : 'unavailable', ready }, ready ? 200 : 503)
    },
  },
  {
    method: 'GET',
    path: '/metrics',
    access: 'admin',
    summary: 'Prometheus metrics',
    response: 'text/plain',
    handle: ({ metrics }) => metrics.response(),
  },
  {
    method: 'GET',
    path: '/openapi.json',
    access: 'public',
    summary: 'This description',
    response: z.record(z.string(), z.unknown()),
    handle() {
      api ??= describeApi(routes)
      return api
    },
  },
]

/** Every route. Nothing is served that is not listed here with its access. */
export const routes: Route[] = [
  ...queryRoutes,
  ...algoliaRoutes,
  ...indexRoutes,
  ...documentRoutes,
  ...operationRoutes,
  ...pageRoutes,
]
