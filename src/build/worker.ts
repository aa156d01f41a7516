/** The pool's entry point. */
import { getPriority, setPriority } from 'node:os'

// Queries go first, also while the tasks are loaded. Only on Linux is a priority the thread's own, and not the process's.
if (process.platform === 'linux') setPriority(Math.min(19, getPriority() + 10))

export default (await import('./tasks.js')).work
