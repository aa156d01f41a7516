import { type CompleteParams, type CompleteResult, createClient, type Description } from '../../client/index.js'
import type { RemoteIndex } from '../../client/remote-index.js'

export interface Answer {
  result: CompleteResult
  description: Description
}

/** The index that an element searches. Its name, if none is given, and its fields are asked for once. */
export class Source {
  private readonly connect: () => Promise<[RemoteIndex, Description]>
  private connection: Promise<[RemoteIndex, Description]> | undefined

  constructor(url: string, key: string | undefined, name: string | undefined) {
    this.connect = async () => {
      const client = createClient({ url, key })
      const names = name ? [name] : await client.indexes()
      if (names.length !== 1) throw new Error(`Set the "index" attribute: the server has ${names.length} indexes.`)
      const index = client.index(names[0])
      return [index, await index.describe()]
    }
  }

  async complete(params: CompleteParams, signal: AbortSignal): Promise<Answer> {
    this.connection ??= this.connect().catch((error) => {
      this.connection = undefined
      throw error
    })
    const [index, description] = await this.connection
    return { description, result: await index.complete(params, { signal }) }
  }
}
