import { CLOSE_BRACE, CLOSE_BRACKET, COLON, COMMA, OPEN_BRACE, OPEN_BRACKET, QUOTE } from '../bytes.js'
import { CheckpointWriter } from '../checkpoints.js'
import { messageOf } from '../wording.js'
import type { JsonCursor } from './json-cursor.js'

/** An array that may hold the documents. */
export interface ArrayOutline {
  path: string
  items: number
  objects: number
  bytes: number
  /** The start of the first item's text. */
  firstItem: string
  checkpoints: Float64Array
}

/** What one pass over an outer object saw of it. */
export interface ObjectOutline {
  /** `siblings` are the keys of the plain values beside each. */
  arrays: (ArrayOutline & { siblings: string[] })[]
  /** Its first members, with the first byte of each value. */
  members: { key: string; opener: number }[]
}

const MAX_MEMBERS = 1000
const MAX_WRAPPER_DEPTH = 4
const MAX_PARSED_BYTES = 64 * 1024

export async function outlineArray(cursor: JsonCursor, path: string): Promise<ArrayOutline> {
  const start = cursor.position
  const writer = new CheckpointWriter()
  let [items, objects, end, firstItem] = [0, 0, start, '']
  await cursor.take(OPEN_BRACKET)
  // This also lets a comma follow the last item, which has only one reading.
  for (let opener = await cursor.peek(); opener !== CLOSE_BRACKET; opener = await cursor.peek()) {
    const itemStart = cursor.position
    writer.add(itemStart)
    await cursor.skipValue()
    end = cursor.position
    if (opener === OPEN_BRACE) objects++
    if (items++ === 0 && end - itemStart <= MAX_PARSED_BYTES) firstItem = cursor.textFrom(itemStart)
    if (!(await cursor.take(COMMA))) break
  }
  if (!(await cursor.take(CLOSE_BRACKET))) throw cursor.unexpected('"," or "]"')
  return { path, items, objects, bytes: end - start, firstItem, checkpoints: writer.finish(end) }
}

/** Looks a few levels down for arrays, or only along `root` if that is given. */
export async function outlineObject(cursor: JsonCursor, root: string | undefined): Promise<ObjectOutline> {
  const outline: ObjectOutline = { arrays: [], members: [] }
  let visited = 0

  async function visitObject(prefix: string, depth: number): Promise<void> {
    const siblings: string[] = []
    await cursor.take(OPEN_BRACE)
    while ((await cursor.peek()) !== CLOSE_BRACE) {
      if ((await cursor.peek()) !== QUOTE) throw cursor.unexpected('a key in double quotes')
      const key = String(await parseSmallValue(cursor))
      if (!(await cursor.take(COLON))) throw cursor.unexpected('":"')
      const opener = await cursor.peek()
      if (depth === 1 && outline.members.length < MAX_MEMBERS) outline.members.push({ key, opener })
      const path = prefix + key
      const isOnRoot = root !== undefined && `${root}.`.startsWith(`${path}.`)
      const isOfInterest = isOnRoot || (++visited <= MAX_MEMBERS && depth <= MAX_WRAPPER_DEPTH)
      if (isOfInterest && opener === OPEN_BRACKET)
        outline.arrays.push({ ...(await outlineArray(cursor, path)), siblings })
      else if (isOfInterest && opener === OPEN_BRACE) await visitObject(`${path}.`, depth + 1)
      else if (opener === OPEN_BRACKET || opener === OPEN_BRACE) await cursor.skipValue()
      else {
        await parseSmallValue(cursor)
        if (isOfInterest) siblings.push(key)
      }
      if (!(await cursor.take(COMMA))) break
    }
    if (!(await cursor.take(CLOSE_BRACE))) throw cursor.unexpected('"," or "}"')
  }

  await visitObject('', 1)
  return outline
}

async function parseSmallValue(cursor: JsonCursor): Promise<unknown> {
  const start = cursor.position
  await cursor.skipValue()
  if (cursor.position - start > MAX_PARSED_BYTES) return undefined
  try {
    return JSON.parse(cursor.textFrom(start))
  } catch (error) {
    throw cursor.error(messageOf(error), start)
  }
}
