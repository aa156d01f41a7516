import { COMMA, OPEN_BRACE, OPEN_BRACKET } from '../bytes.js'
import { CheckpointWriter } from '../checkpoints.js'
import type { InputOptions } from '../options.js'
import type { JsonLayout, SourceText } from '../source.js'
import { counted, quoted } from '../wording.js'
import { END, JsonCursor } from './json-cursor.js'
import { outlineArray, outlineObject } from './outline.js'
import { chooseArray } from './wrapper.js'

/** Finds the documents in an array, a wrapper, a lone object or a run of objects, in one pass. */
export async function jsonLayout(text: SourceText, options: InputOptions, notes: string[]): Promise<JsonLayout> {
  const cursor = new JsonCursor(text)
  try {
    const opener = await cursor.peek()
    if (opener === OPEN_BRACE) return { kind: 'json', checkpoints: await scanObjects(cursor, text, options, notes) }
    if (opener !== OPEN_BRACKET) throw cursor.unexpected('"[" or "{"')
    const { checkpoints } = await outlineArray(cursor, '')
    if ((await cursor.peek()) !== END) throw cursor.unexpected('nothing after the array')
    return { kind: 'json', checkpoints }
  } finally {
    cursor.close()
  }
}

async function scanObjects(
  cursor: JsonCursor,
  text: SourceText,
  options: InputOptions,
  notes: string[],
): Promise<Float64Array> {
  const writer = new CheckpointWriter()
  writer.add(cursor.position)
  const outline = await outlineObject(cursor, options.root)
  let end = cursor.position
  if ((await cursor.peek()) === END) {
    const array = chooseArray(text.name, outline, options)
    if (array) {
      notes.push(`took ${counted(array.items, 'document')} from the array ${quoted(array.path)} (--root)`)
      return array.checkpoints
    }
    const list = outline.arrays.find(({ objects }) => objects > 0)
    if (list && options.root === undefined) {
      notes.push(`read as one document; --root ${quoted(list.path)} takes the items of that array instead`)
    }
  } else if (options.root !== undefined && options.root !== '.') {
    throw cursor.unexpected('nothing after the object that --root looks into')
  }
  while ((await cursor.peek()) !== END) {
    await cursor.take(COMMA)
    if ((await cursor.peek()) === END) break
    if ((await cursor.peek()) !== OPEN_BRACE) throw cursor.unexpected('another object')
    writer.add(cursor.position)
    await cursor.skipValue()
    end = cursor.position
  }
  return writer.finish(end)
}
