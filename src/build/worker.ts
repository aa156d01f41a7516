/** The pool's entry point. Workers only compute: all access to an index's files stays with the caller. */

import { getPriority, setPriority } from 'node:os'
import { isMainThread } from 'node:worker_threads'
import { indexShare } from './index-share.js'
import { indexTail } from './index-tail.js'
import { type Outcome, outcomeOf } from './outcome.js'
import { planLoad } from './plan.js'
import { rewriteBlocks } from './rewrite-block.js'
import { rewritePages } from './rewrite-pages.js'
import type { survey } from './survey.js'

// Queries go first. Only on Linux is a priority the thread's own, and not the process's.
if (!isMainThread && process.platform === 'linux') setPriority(Math.min(19, getPriority() + 10))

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

export default function work({ name, input }: { name: TaskName; input: unknown }): Promise<Outcome> {
  return outcomeOf(() => tasks[name](input as never))
}
