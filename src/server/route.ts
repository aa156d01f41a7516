import type { Context } from 'hono'
import type { z } from 'zod'
import type { QueryOptions } from '../engine/ask.js'
import type { Database } from '../engine/database.js'
import type { Writes } from '../engine/named-writes.js'
import type { ServedIndex } from '../engine/search-index.js'
import type { Metrics } from './metrics.js'
import { type AppOptions, DEFAULT_TIMEOUT_MS } from './options.js'

/** What a route needs, and what a caller has. Each includes those before it. */
export type Access = 'public' | 'search' | 'admin'

export interface Services {
  db: Database
  writes: Writes
  options: AppOptions
  metrics: Metrics
}

export interface Call extends Services {
  c: Context
  access: Access
}

/** A route with all that guards and documents it. */
export interface Route {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE'
  /** As Hono matches it. `documentedPath` replaces it in OpenAPI where it holds a pattern. */
  path: string
  documentedPath?: string
  access: Access
  summary: string
  query?: z.ZodObject
  body?: z.ZodType | 'documents'
  /** A schema for JSON, or another media type. */
  response: z.ZodType | string
  /** The key, for a protocol that does not send it as a bearer token. */
  keyOf?(c: Context): string | undefined
  /** The body of an error, for a protocol with a form of its own. */
  errorBody?(message: string, status: number): object
  /** Anything but a Response is sent as JSON. */
  handle(call: Call): Promise<object> | object
}

export const indexOf = ({ c, db, options }: Call, name = c.req.param('name') as string): ServedIndex =>
  (options.replica?.shards ?? db).index(name)

/** A class, since a getter in a literal is allocated as old, and would keep each request alive until a full collection. */
class CallOptions implements QueryOptions {
  readonly offload = true

  constructor(
    private readonly c: Context,
    readonly timeoutMs: number,
    readonly asJson: boolean,
  ) {}

  /** Making the signal costs more than a cheap query, which never asks for it. */
  get signal(): AbortSignal {
    return this.c.req.raw.signal
  }
}

export const queryOptions = ({ c, options }: Call, asJson = false): QueryOptions =>
  new CallOptions(c, options.timeoutMs ?? DEFAULT_TIMEOUT_MS, asJson)
