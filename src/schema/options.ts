import { z } from 'zod'
import { FORMATS } from '../input/options.js'
import { settingsSchema } from './settings.js'

export const DEFAULT_MEMORY_MB = 512

/** The kernels address 4 GB, and need some for the work in hand. */
export const MAX_CACHE_MB = 3072

export const nameSchema = z
  .string()
  .regex(
    /^[A-Za-z0-9](?:[\w.-]{0,98}\w)?$/,
    'expected up to 100 letters, digits, "_", "-" or ".", starting with a letter or digit',
  )

export const openSchema = z.strictObject({
  cache: z.number().positive().max(MAX_CACHE_MB).optional().describe('Megabytes of decoded blocks kept in memory'),
  workers: z.int().min(0).max(256).optional().describe('Threads for loads and maintenance; 0 uses none'),
  readOnly: z.boolean().default(false).describe('Take no lock, and see each index as it is when first used'),
})

export const inputSchema = z.strictObject({
  format: z.enum(FORMATS).optional(),
  encoding: z.string().optional(),
  delimiter: z.string().optional(),
  quote: z.enum(['double', 'none']).optional(),
  decimal: z.enum(['point', 'comma']).optional(),
  headerLine: z.int().min(1).optional(),
  columns: z.array(z.string()).min(1).optional(),
  sheet: z.string().optional(),
  root: z.string().optional(),
})

export const loadSchema = inputSchema.extend({
  settings: settingsSchema.optional().describe('Settings to use or to change; a new index infers the others'),
  replace: z.boolean().default(false).describe('Swap the whole index for this input'),
  skipInvalid: z.boolean().default(false).describe('Count and list invalid records instead of failing'),
  memory: z.number().min(16).max(1_000_000).default(DEFAULT_MEMORY_MB).describe('Megabytes for accumulating postings'),
})

export type LoadRequest = z.output<typeof loadSchema>
