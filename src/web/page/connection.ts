import { type Client, createClient } from '../../client/index.js'

/** The page is served from the root of the API, with or without a slash. */
export const SERVER = location.origin + location.pathname.replace(/\/(index\.html)?$/, '')

const STORED_KEY = `halfword-key:${SERVER}`

/** A browser may deny storage altogether. The key then lasts until the page is left. */
function withStorage<Result>(use: (storage: Storage) => Result): Result | undefined {
  try {
    return use(sessionStorage)
  } catch {
    return undefined
  }
}

/** The client, with the key that this tab was given. */
export class Connection {
  private key = withStorage((storage) => storage.getItem(STORED_KEY)) ?? undefined

  get client(): Client {
    return createClient({ url: SERVER, key: this.key })
  }

  get hasKey(): boolean {
    return this.key !== undefined
  }

  /** Keeps a key only if `attempt` succeeds with it, so a slip does not cost one that works. */
  async tryKey(key: string, attempt: (client: Client) => Promise<unknown>): Promise<void> {
    await attempt(createClient({ url: SERVER, key }))
    this.key = key
    withStorage((storage) => storage.setItem(STORED_KEY, key))
  }

  forgetKey(): void {
    this.key = undefined
    withStorage((storage) => storage.removeItem(STORED_KEY))
  }
}
