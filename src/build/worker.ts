/** The pool's entry point. Workers only compute: all access to an index's files stays with the caller. */
import { type ErrorCode, HalfwordError } from '../errors.js'
import { indexShare } from './index-share.js'
import { indexTail } from './index-tail.js'
import { planLoad } from './plan.js'
import { rewriteBlocks } from './rewrite-block.js'
import { rewritePages } from './rewrite-pages.js'
import type { survey } from './survey.js'

const tasks = {
  indexShare,
  indexTail,
  planLoad,
  rewriteBlocks,
  rewritePages,
  // Imported late: it brings in every file format.
  survey: async (task: Parameters<typeof survey>[0]) => (await import('./survey.js')).survey(task),
  start: (_: undefined): undefined => undefined,
}

export type Tasks = typeof tasks
export type TaskName = keyof Tasks

/** An error loses its class between threads, so ours travel as values. */
export type Outcome = { value: unknown } | { code: ErrorCode; message: string }

export default async function work({ name, input }: { name: TaskName; input: unknown }): Promise<Outcome> {
  try {
    return { value: await tasks[name](input as never) }
  } catch (error) {
    if (error instanceof HalfwordError) return { code: error.code, message: error.message }
    throw error
  }
}
