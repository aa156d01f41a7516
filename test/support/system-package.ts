import { spawnSync } from 'node:child_process'
import { accessSync, constants, statSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join, resolve } from 'node:path'
import { describe, it } from 'vitest'

export interface SystemPackage {
  /** As apt knows it. */
  name: string
  /** What its program may be called on PATH. The package's name by default. */
  programs?: string[]
  /** An environment variable that may hold the program's path. When it is set, nothing is installed. */
  variable?: string
}

/** Debian puts servers here, which is not on an ordinary user's PATH. */
const SERVER_DIRECTORY = '/usr/sbin'
const INSTALL_MS = 10 * 60 * 1000

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK)
    return statSync(path).isFile()
  } catch {
    return false
  }
}

function findOnPath(programs: string[]): string | undefined {
  const directories = [...(process.env.PATH ?? '').split(delimiter), SERVER_DIRECTORY]
  return programs.flatMap((program) => directories.map((directory) => resolve(directory, program))).find(isProgram)
}

/** Works only as root, or where sudo asks for no password. */
function install(name: string): void {
  if (!findOnPath(['apt-get'])) return
  const script = `apt-get update -qq; DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends ${name}`
  const command = [...(process.getuid?.() === 0 ? [] : ['sudo', '-n']), 'sh', '-c', script]
  process.stderr.write(`Trying to install ${name}, which some tests need.\n`)
  // Test files run side by side, and apt fails instead of waiting for another apt.
  spawnSync('flock', [join(tmpdir(), 'halfword-apt.lock'), ...command], { stdio: 'ignore', timeout: INSTALL_MS })
}

/** The path of a package's program, which is installed first if it is missing and that is possible. */
export function findOrInstall({ name, programs = [name], variable }: SystemPackage): string | undefined {
  const chosen = variable && process.env[variable]
  if (chosen) return findOnPath([chosen])
  if (!findOnPath(programs)) install(name)
  return findOnPath(programs)
}

/**
 * A suite that needs a system package; `body` is given the path of its program.
 * Without the package the suite is skipped aloud, or fails if CI is set.
 */
export function describeWithPackage(needed: SystemPackage, suite: string, body: (program: string) => void): void {
  const program = findOrInstall(needed)
  if (program) return void describe(suite, () => body(program))
  const alternative = needed.variable ? `, or set ${needed.variable} to its path` : ''
  const advice = `"${suite}" needs ${needed.name}. Run "sudo apt-get install ${needed.name}"${alternative}.`
  if (['', 'false', '0'].includes(process.env.CI ?? '')) {
    process.stderr.write(`Skipped: ${advice}\n`)
    it.skip(advice)
  } else {
    it(suite, () => {
      throw new Error(advice)
    })
  }
}
