import { copyFileSync, existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { send, sharedDirectory } from '../server/http.js'
import { runCli, startCli, startServer } from '../support/server.js'
import { INSTALL_MS, installInto, QUIET_NPM, ROOT, run, snapshotInto } from './helpers.js'

const directory = sharedDirectory()
const repository = join(directory, 'repository')
const clone = join(directory, 'clone')
let gitInstall: Promise<void>

beforeAll(async () => {
  await snapshotInto(repository)
  await run(directory, 'git', 'clone', '--quiet', repository, clone)
  // The slowest step, so it runs beside the other tests. Those that need it report its failure.
  gitInstall = installInto(join(directory, 'a git URL'), `git+${pathToFileURL(repository)}`)
  gitInstall.catch(() => {})
})
afterAll(() => gitInstall?.catch(() => {}), INSTALL_MS)

it('npm start alone, on a fresh clone, serves both samples and prints an address that works', {
  timeout: INSTALL_MS,
}, async () => {
  const { output, process: npm } = startCli(['start'], {
    command: ['npm'],
    cwd: clone,
    env: { ...QUIET_NPM, HALFWORD_PORT: '0' },
    group: true,
  })
  await expect.poll(() => npm.exitCode !== null || /try .*\n/.test(output.stdout), { timeout: INSTALL_MS }).toBe(true)
  expect(npm.exitCode, output.stderr).toBeNull()
  const url = new URL(/try +(\S+)/.exec(output.stdout)?.[1] as string)
  expect((await (await fetch(url)).json()).hits[0].document.name).toBe('San Francisco')
  expect((await send(url.origin, '/indexes/wordnet/complete?q=compressi')).json.completions[0].word).toBe('compression')
})

async function installPacked(cwd: string): Promise<void> {
  if (!existsSync(join(clone, 'node_modules'))) await run(clone, 'node', 'scripts/setup.js')
  await run(clone, 'npm', 'pack')
  await installInto(cwd, join(clone, readdirSync(clone).find((name) => name.endsWith('.tgz')) as string))
}

describe.each([
  ['npm pack', installPacked],
  ['a git URL', () => gitInstall],
])('installed from %s', (source, install) => {
  const cwd = join(directory, source)
  const installed = { cwd, command: [join(cwd, 'node_modules', '.bin', 'halfword')] }
  beforeAll(() => install(cwd), INSTALL_MS)

  it('runs the demo', async () => {
    const { url } = await startServer([], { ...installed, verb: 'demo' })
    expect((await send(url, '/indexes/cities/complete?q=zuri')).json.completions[0].text).toBe('Zürich')
    expect((await send(url, '/openapi.json')).status).toBe(200)
  })

  it('loads with workers, and answers a query', async () => {
    const file = join(cwd, 'node_modules', 'halfword', 'data', 'cities.jsonl')
    expect(await runCli(['load', file, '--data', 'own', '--workers', '2'], installed)).toMatchObject({ code: 0 })
    expect((await runCli(['search', 'san fr', '--data', 'own'], installed)).stdout).toContain('San Francisco')
  })

  function compile(...flags: string[]): Promise<string> {
    copyFileSync(new URL('program.ts', import.meta.url), join(cwd, 'program.ts'))
    const strictly = ['--strict', '--module', 'nodenext', '--target', 'es2023']
    return run(cwd, join(ROOT, 'node_modules', '.bin', 'tsc'), ...strictly, ...flags, 'program.ts')
  }

  it('has declarations that pass the checks for libraries', async () => {
    const nodeTypes = ['--types', 'node', '--typeRoots', join(ROOT, 'node_modules', '@types')]
    const output = await compile('--noEmit', '--skipLibCheck', 'false', ...nodeTypes).catch(({ message }) => message)
    expect(output.split('\n').filter((line) => /error/i.test(line))).toEqual([])
  })

  it('compiles a strict TypeScript program against its types, and runs it', async () => {
    await compile('--skipLibCheck')
    expect(JSON.parse(await run(cwd, 'node', 'program.js'))).toEqual(['managing Gigabytes', 1994, 200, 'unknown_facet'])
  })
})
