import { HalfwordError } from '../../errors.js'
import { OPEN_BRACE, OPEN_BRACKET } from '../bytes.js'
import type { InputOptions } from '../options.js'
import { counted, listed, quoted } from '../wording.js'
import type { ArrayOutline, ObjectOutline } from './outline.js'

const ID_KEY = /^(_?id|uu?id|guid|object_?id|sku|isbn|slug)$/i
const TITLE_KEY = /^(title|name|label|headline|subject|body|text|description)$/i
const DOCUMENTS_KEY = /(^|\.)(documents|docs|records|rows|hits)$/i
const COLLECTION_KEY =
  /(^|\.)(data|documents|docs|records|rows|results?|hits|features|entries|items|values?|list|products|posts|articles)$/i
const ENVELOPE_KEY =
  /^[_@$]|total|count(?!r)|page|limit|offset|skip|next|prev|cursor|more|status|success|^ok$|meta|version|schema|generated|export|error|^(type|kind|code|message|links|took)$/i
/** A document's own list is rarely this long, and rarer still if the document has no id. */
const LONG_LIST = 1000
const LONG_LIST_WITHOUT_ID = 20

/** The array that holds the documents, or undefined if the outer object is itself the document. */
export function chooseArray(name: string, outline: ObjectOutline, options: InputOptions): ArrayOutline | undefined {
  if (options.root === '.') return undefined
  if (options.root !== undefined) return arrayAt(name, outline, options.root)
  const scalars = outline.members
    .filter(({ opener }) => opener !== OPEN_BRACE && opener !== OPEN_BRACKET)
    .map(({ key }) => key)
  const hasId = scalars.some((key) => ID_KEY.test(key) || key === options.fields?.[0])
  const lists = outline.arrays.filter((array) => array.objects > 0).sort((a, b) => b.bytes - a.bytes)

  if (hasId && lists.every((list) => list.items < LONG_LIST)) return undefined
  if (isKeyedCollection(outline)) {
    throw ambiguous(name, 'its documents seem to be the values of an object, not the items of an array', [])
  }
  if (lists.length === 0) {
    const isBare = (array: ArrayOutline) => COLLECTION_KEY.test(array.path) || outline.members.length === 1
    return isEnvelope(scalars) ? outline.arrays.find((array) => array.items === 0 && isBare(array)) : undefined
  }
  const list = mainList(name, lists)
  if (!hasId && isCollection(list, [...scalars, ...list.siblings])) return list
  throw ambiguous(name, `it may be one document, or ${counted(list.items, 'document')} in ${quoted(list.path)}`, [list])
}

/** Whether the values around a list are there for its sake, rather than the list being part of them. */
function isCollection(list: ArrayOutline, surroundingKeys: string[]): boolean {
  if (surroundingKeys.some((key) => ID_KEY.test(key))) return list.items >= LONG_LIST
  if (list.items >= LONG_LIST_WITHOUT_ID || DOCUMENTS_KEY.test(list.path)) return true
  if (list.path === 'features' && list.firstItem.includes('"Feature"')) return true
  if (surroundingKeys.some((key) => TITLE_KEY.test(key))) return false
  return isEnvelope(surroundingKeys) || COLLECTION_KEY.test(list.path) || /"_?id"\s*:/i.test(list.firstItem)
}

function isEnvelope(keys: string[]): boolean {
  return keys.every((key) => ENVELOPE_KEY.test(key))
}

function mainList<List extends ArrayOutline>(name: string, lists: List[]): List {
  const [largest, ...others] = lists
  const isOnlyCollection = COLLECTION_KEY.test(largest.path) && !others.some(({ path }) => COLLECTION_KEY.test(path))
  if (isOnlyCollection || others.every((other) => other.bytes * 10 <= largest.bytes)) return largest
  throw ambiguous(name, `it holds several arrays of objects (${listed(lists.map(({ path }) => path))})`, lists)
}

function isKeyedCollection({ members }: ObjectOutline): boolean {
  if (members.length < 2 || members.some(({ opener }) => opener !== OPEN_BRACE)) return false
  return members.length >= 10 || members.every(({ key }) => /\d/.test(key))
}

function arrayAt(name: string, { arrays }: ObjectOutline, root: string): ArrayOutline {
  const array = arrays.find(({ path }) => path === root)
  if (array) return array
  const known = arrays.length > 0 ? `its arrays are ${listed(arrays.map(({ path }) => path))}` : 'it has none'
  throw new HalfwordError('invalid_parameter', `--root ${quoted(root)} is not an array in ${name}; ${known}`)
}

function ambiguous(name: string, cause: string, lists: ArrayOutline[]): HalfwordError {
  const asMany =
    lists.length > 0 ? `pass --root ${quoted(lists[0].path)} for the items of that array` : 'make it an array'
  return new HalfwordError('invalid_input', `${name}: ${cause}; ${asMany}, or pass --root . to take it as one document`)
}
