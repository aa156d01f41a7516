// Installs what a suite needs when it first needs it.
import { spawnSync } from 'node:child_process'
import { existsSync, statSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { BENCH } from './paths.js'

/** Runs a command with its output on stderr, which keeps stdout for the tables. */
export function runCommand(command, args, options) {
  const { status, error } = spawnSync(command, args, { stdio: ['ignore', 2, 2], ...options })
  if (status !== 0) throw new Error(`\`${command} ${args.join(' ')}\` failed: ${error?.message ?? `exit ${status}`}`)
}

const isPresent = (fileOrCommand) =>
  fileOrCommand.startsWith('/')
    ? existsSync(fileOrCommand)
    : process.env.PATH.split(delimiter).some((directory) => existsSync(join(directory, fileOrCommand)))

/** `packages` maps each Debian package to a file or command that shows it is installed. */
export function requireDebianPackages(packages) {
  const missing = Object.keys(packages).filter((name) => !isPresent(packages[name]))
  if (missing.length === 0) return
  if (process.getuid?.() !== 0 || !isPresent('apt-get')) {
    throw new Error(`The benchmark needs Debian packages. Run: sudo apt-get install ${missing.join(' ')}`)
  }
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' }
  runCommand('apt-get', ['update'], { env })
  runCommand('apt-get', ['install', '--yes', '--no-install-recommends', ...missing], { env })
}

const modified = (path) => statSync(join(BENCH, path), { throwIfNoEntry: false })?.mtimeMs ?? 0

export function requirePeerPackages() {
  if (modified('node_modules/.package-lock.json') >= modified('package-lock.json')) return
  console.error('Installing the peers. Compiling SQLite takes a few minutes.')
  runCommand('npm', ['ci', '--no-audit', '--no-fund'], { cwd: BENCH })
}
