import { chooseId } from './choose-id.js'
import { CATEGORY_NAME, isIdName, nameWords, POPULARITY_NAMES, PROSE_NAME, TITLE_NAMES } from './field-names.js'
import { type FieldProfile, profileFields } from './field-profiles.js'

export interface InferredSettings {
  id: string
  search: Record<string, number>
  facets: string[]
  boost?: string
}

export type GivenSettings = Partial<InferredSettings>

const TITLE_WEIGHT = 3
const MAX_SEARCHED_FIELDS = 200
const MAX_FACETS = 12

const LINK = /^(([a-z][a-z\d+.-]{1,15}:)?\/\/\S+|www\.\S+|data:\S+|\/\S+|\S+\.(jpe?g|png|gif|webp|svg|avif))$/i
const HASH = /^[\da-f-]{20,}$/i
const DATE_OR_TIME = /^(\d{4}-\d\d-\d\d([T ][\d:.]+ ?(Z|[+-][\d:]+)?)?|\d\d?[./]\d\d?[./]\d{4}|\d\d?:\d\d(:\d\d)?)$/

/**
 * Settings for a collection, from a sample of it. What is given stays as it is.
 * With `isWholeInput`, the sample is every document, which can prove a field such as `sku` fit to be the id.
 *
 * @example inferSettings([{ id: '1', title: 'Emma', body: 'A novel' }], {})
 * // { id: 'id', search: { title: 3, body: 1 }, facets: [] }
 */
export function inferSettings(
  sample: Record<string, unknown>[],
  given: GivenSettings = {},
  isWholeInput = false,
): InferredSettings {
  const profiles = profileFields(sample).filter(({ path }) => path !== '' && path !== '*')
  const id = given.id ?? chooseId(profiles, sample.length, isWholeInput)
  const texts = profiles.filter((profile) => isText(profile, id))
  const title = chooseTitle(texts, sample.length)
  const search = given.search ?? chooseSearch(texts, title)
  const others = profiles.filter((profile) => profile.path !== id && profile !== title)
  const facets = given.facets ?? chooseFacets(others, sample.length)
  const boost = given.boost ?? chooseBoost(others, sample.length)
  return boost === undefined ? { id, search, facets } : { id, search, facets, boost }
}

function isText(profile: FieldProfile, id: string): boolean {
  const { path } = profile
  if (profile.isNumeric || profile.strings.length === 0) return false
  // An id that the user chose, such as a name or a part number, is also what people search for.
  if (isIdName(path) || (path === id && /^(key|url|path)$/.test(nameWords(path)))) return false
  return !isMachineText(profile)
}

function isMachineText(profile: FieldProfile): boolean {
  return [LINK, HASH, DATE_OR_TIME].some((pattern) => profile.mostlyMatches(pattern))
}

function chooseTitle(texts: FieldProfile[], documents: number): FieldProfile | undefined {
  const depth = ({ path }: FieldProfile) => path.split('.').length
  const common = texts.filter((text) => text.documents * 2 >= documents).sort((a, b) => depth(a) - depth(b))
  const isVaried = (text: FieldProfile) => text.distinct * 2 > text.values
  const named = TITLE_NAMES.flatMap((name) => common.filter(({ path }) => name.test(nameWords(path))))
  // The `name` of a nested brand or author is not the title if the document has a text of its own for that.
  const own = named.find((text) => depth(text) === 1)
  const isShortPhrase = (text: FieldProfile) =>
    !text.isMany && text.meanLength <= 100 && !PROSE_NAME.test(nameWords(text.path)) && text.mostlyMatches(/\p{L}{2}/u)
  const unnamed = common.filter((text) => isShortPhrase(text) && isVaried(text) && !text.mostlyMatches(/^\S*[\d@]\S*$/))
  return own ?? named.find((text) => !text.isMany && isVaried(text)) ?? unnamed[0]
}

function chooseSearch(texts: FieldProfile[], title: FieldProfile | undefined): Record<string, number> {
  if (texts.length === 0) return { '*': 1 }
  const others = texts.filter((text) => text !== title).sort((a, b) => b.documents - a.documents)
  const weights = others.map(({ path }): [string, number] => [path, 1])
  if (title) weights.unshift([title.path, TITLE_WEIGHT])
  return Object.fromEntries(weights.slice(0, MAX_SEARCHED_FIELDS))
}

function chooseFacets(profiles: FieldProfile[], documents: number): string[] {
  const isNamedSo = ({ path }: FieldProfile) => CATEGORY_NAME.test(nameWords(path))
  const isCategorical = (profile: FieldProfile) => {
    const name = nameWords(profile.path)
    if (profile.documents * 10 < documents || profile.values === 0 || isIdName(profile.path)) return false
    if (PROSE_NAME.test(name) || TITLE_NAMES[0].test(name) || isMachineText(profile)) return false
    if (profile.meanLength > 40 || profile.strings.some((text) => text.length > 200)) return false
    const { distinct, values } = profile
    if (profile.isNumeric) return isNamedSo(profile) && profile.numbers.every(Number.isInteger) && distinct <= 200
    if (isNamedSo(profile)) return values < 20 || distinct * 4 <= values * 3
    return distinct > 1 && distinct <= 300 && distinct * (values < 100 ? 2 : 4) <= values
  }
  const categorical = profiles.filter(isCategorical).sort((a, b) => Number(isNamedSo(b)) - Number(isNamedSo(a)))
  return categorical.slice(0, MAX_FACETS).map(({ path }) => path)
}

function chooseBoost(profiles: FieldProfile[], documents: number): string | undefined {
  const counts = profiles.filter(
    (profile) =>
      profile.isNumeric &&
      !profile.isMany &&
      profile.documents * 2 >= documents &&
      profile.numbers.every((n) => n >= 0),
  )
  return POPULARITY_NAMES.flatMap((name) => counts.filter(({ path }) => name.test(nameWords(path))))[0]?.path
}
