import { type ChildProcess, spawn } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { onTestFinished } from 'vitest'

export const CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url))

export interface ProcessOptions {
  /** Added to the environment, from which any HALFWORD_* variable of the developer's is removed. */
  env?: Record<string, string>
  cwd?: string
  /** What stands before the arguments. By default, this Node and the built command. */
  command?: string[]
  /** Runs it in a process group of its own, so that stopping reaches what it has started. */
  group?: boolean
}

export interface Ended {
  code: number | null
  signal: NodeJS.Signals | null
  stdout: string
  stderr: string
}

export interface Started {
  process: ChildProcess
  /** What has been written so far. */
  output: { stdout: string; stderr: string }
  ended: Promise<Ended>
  /** Sends SIGTERM, or the given signal, and waits for the end. */
  stop(signal?: NodeJS.Signals): Promise<Ended>
}

export interface Server extends Started {
  url: string
}

function start(args: string[], { env, cwd, group, command = [process.execPath, CLI] }: ProcessOptions): Started {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('HALFWORD_'))
  const child = spawn(command[0], [...command.slice(1), ...args], {
    cwd,
    detached: group,
    env: { ...Object.fromEntries(inherited), ...env },
  })
  const output = { stdout: '', stderr: '' }
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (text: string) => {
      output[stream] += text
    })
  }
  // The command may end without reading all of its input.
  child.stdin.on('error', () => {})
  const ended = new Promise<Ended>((resolve, reject) => {
    child.on('error', reject).on('close', (code, signal) => resolve({ code, signal, ...output }))
  })
  const stop = (signal: NodeJS.Signals = 'SIGTERM'): Promise<Ended> => {
    if (!group) child.kill(signal)
    else if (child.exitCode === null && child.signalCode === null) process.kill(-(child.pid as number), signal)
    return ended
  }
  return { process: child, output, ended, stop }
}

/** Starts the command with its standard input open. It is killed, if need be, when the test ends. */
export function startCli(args: string[], options: ProcessOptions = {}): Started {
  const started = start(args, options)
  onTestFinished(async () => void (await started.stop('SIGKILL')))
  return started
}

/** Runs the command to its end. */
export function runCli(args: string[], options: ProcessOptions & { input?: string | Uint8Array } = {}): Promise<Ended> {
  const started = startCli(args, options)
  started.process.stdin?.end(options.input)
  return started.ended
}

function untilListening(started: Started): Promise<Server> {
  return new Promise((resolve, reject) => {
    started.process.stdout?.on('data', () => {
      const url = /"url":\s*"([^"]+)"/.exec(started.output.stdout)?.[1]
      if (url) resolve({ ...started, url })
    })
    started.ended.then(({ code, stderr }) => reject(new Error(`The server ended with ${code}: ${stderr}`)), reject)
  })
}

type ServerOptions = ProcessOptions & { verb?: 'serve' | 'demo' }

/** A server on a free port, killed when the test ends. `args` should hold `--data`. */
export function startServer(args: string[], { verb = 'serve', ...options }: ServerOptions = {}): Promise<Server> {
  return untilListening(startCli([verb, '--port', '0', '--json', ...args], options))
}

/** As `startServer`, for `beforeAll`: the caller must stop it. */
export function startSharedServer(args: string[], options: ProcessOptions = {}): Promise<Server> {
  return untilListening(start(['serve', '--port', '0', '--json', ...args], options))
}
