/** What the pool can do. Workers only compute: all access to an index's files stays with the caller. */

import { indexShare } from './index-share.js'
import { type Outcome, outcomeOf } from './outcome.js'
import { planLoad } from './plan.js'
import { rewriteBlocks } from './rewrite-block.js'
import { rewritePages } from './rewrite-pages.js'
import { survey } from './survey.js'
import { touchMemory } from './touch-memory.js'

const tasks = {
  indexShare,
  planLoad,
  rewriteBlocks,
  rewritePages,
  survey,
  touchMemory,
  start: (_: undefined): undefined => undefined,
}

export type Tasks = typeof tasks
export type TaskName = keyof Tasks

export function work({ name, input }: { name: TaskName; input: unknown }): Promise<Outcome> {
  return outcomeOf(() => tasks[name](input as never))
}
