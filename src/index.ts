export type { QueryOptions } from './engine/ask.js'
export { type Database, type OpenOptions, open } from './engine/database.js'
export type { LoadProgress } from './engine/filling.js'
export type { LoadInput, LoadOptions } from './engine/inputs.js'
export type { Id, Index, Patch } from './engine/search-index.js'
export type { CheckReport } from './engine/snapshot.js'
export { type ErrorCode, HalfwordError } from './errors.js'
export { DEFAULT_MEMORY_MB } from './schema/options.js'
export type { ChangesParams, CompleteParams, FacetParams, SearchParams } from './schema/queries.js'
export type {
  BlockStats,
  ChangesResult,
  CompleteResult,
  Completion,
  Description,
  Document,
  FacetResult,
  FacetValue,
  Hit,
  LoadReport,
  SearchResult,
  Snippet,
  Stats,
  WriteResult,
} from './schema/results.js'
export type { Settings } from './schema/settings.js'
export { type AppOptions, createApp } from './server/app.js'
