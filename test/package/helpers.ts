import { execFile } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))
/** Installing may have to download. */
export const INSTALL_MS = 10 * 60 * 1000
export const QUIET_NPM = { npm_config_prefer_offline: 'true', npm_config_audit: 'false', npm_config_fund: 'false' }

/** The output of a program that must succeed. */
export async function run(cwd: string, program: string, ...args: string[]): Promise<string> {
  try {
    return (await promisify(execFile)(program, args, { cwd, env: { ...process.env, ...QUIET_NPM } })).stdout
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`)
  }
}

/** Commits the working tree to a new repository. Whatever builds there leaves this checkout's dist/ alone. */
export async function snapshotInto(directory: string): Promise<void> {
  const listed = await run(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard')
  for (const file of listed.split('\0').filter((name) => name && existsSync(join(ROOT, name)))) {
    cpSync(join(ROOT, file), join(directory, file))
  }
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', '-c', 'commit.gpgsign=false']
  await run(directory, 'git', 'init', '--quiet')
  await run(directory, 'git', 'add', '--all')
  await run(directory, 'git', ...author, 'commit', '--quiet', '--no-verify', '--message', 'Snapshot')
}

/** Makes a project in `directory` that depends on nothing but `dependency`. */
export async function installInto(directory: string, dependency: string): Promise<void> {
  mkdirSync(directory, { recursive: true })
  writeFileSync(join(directory, 'package.json'), '{ "private": true, "type": "module" }')
  await run(directory, 'npm', 'install', dependency)
}

/** The program of a major version of Node, which is installed under .cache/ when first needed. */
export async function nodeOfVersion(major: number): Promise<string> {
  const directory = join(ROOT, '.cache', `node-${major}`)
  const program = join(directory, 'node_modules', 'node', 'bin', 'node')
  if (!existsSync(program)) await installInto(directory, `node@${major}`)
  return program
}
