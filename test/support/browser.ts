import { type Browser, type BrowserContextOptions, chromium, type Page } from 'playwright-core'
import { afterAll, onTestFinished } from 'vitest'
import { describeWithPackage } from './system-package.js'

const CHROMIUM = { name: 'chromium', programs: ['chromium', 'chromium-browser'], variable: 'CHROMIUM' }

/** Nothing but loopback resolves. Intercepting requests instead would answer CORS preflights for the server. */
const LOOPBACK_ONLY = [
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1',
  '--no-proxy-server',
]
const ACTION_MS = 20_000

// Vitest loads this module anew for each test file, so each file has one browser.
let executablePath: string | undefined
let browser: Promise<Browser> | undefined

/** A suite whose tests may call `newPage`. Call it at the top level of a test file. */
export function describeInBrowser(name: string, body: () => void): void {
  afterAll(async () => (await browser)?.close())
  describeWithPackage(CHROMIUM, name, (program) => {
    executablePath = program
    body()
  })
}

/** A page with storage of its own, which reaches only localhost and 127.0.0.1, and is closed when the test ends. */
export async function newPage(options: BrowserContextOptions = {}): Promise<Page> {
  if (!executablePath) throw new Error('newPage() belongs in a test inside describeInBrowser().')
  browser ??= chromium.launch({ executablePath, args: LOOPBACK_ONLY })
  const context = await (await browser).newContext({ locale: 'en-US', ...options })
  context.setDefaultTimeout(ACTION_MS)
  onTestFinished(() => context.close())
  return context.newPage()
}
