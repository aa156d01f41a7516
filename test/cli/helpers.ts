import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { jsonLines, scratch } from '../support/database.js'
import { type Ended, runCli } from '../support/server.js'

export const BOOKS = [
  { id: '1', title: 'Index compression', shelf: 'science', views: 5 },
  { id: '2', title: 'Compressed indexes', shelf: 'science', views: 9 },
  { id: '3', title: 'Zürich by night', shelf: 'travel', views: 2 },
  { id: '4', title: 'Paris by day', shelf: 'travel', views: 1 },
]

/** A working directory that holds books.jsonl and `files`, and ways to run the command in it. */
export function workspace(files: Record<string, string | Uint8Array> = {}) {
  const cwd = scratch()
  for (const [name, content] of Object.entries({ 'books.jsonl': jsonLines(BOOKS), ...files })) {
    writeFileSync(join(cwd, name), content)
  }
  /** A text is split at its spaces. */
  const run = (args: string | string[], options = {}): Promise<Ended> =>
    runCli(typeof args === 'string' ? args.split(' ').filter(Boolean) : args, { cwd, ...options })
  const ok = async (args: string | string[], options = {}): Promise<Ended> => {
    const ended = await run(args, options)
    expect(ended.code, ended.stderr).toBe(0)
    return ended
  }
  const json = async (args: string, options = {}) => JSON.parse((await ok(`${args} --json`, options)).stdout)
  return { cwd, data: join(cwd, 'halfword-data'), run, ok, json }
}

/** The command printed no result and no stack trace, but a message that holds `named`. */
export function expectFailure({ code, stdout, stderr }: Ended, expectedCode: number, named: string): void {
  expect({ code, stdout, stderr }).toEqual({ code: expectedCode, stdout: '', stderr: expect.stringContaining(named) })
  expect(stderr).not.toMatch(/^\s+at |node:internal/m)
}
