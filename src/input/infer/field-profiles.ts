import { isObject } from '../json/json-text.js'
import { isMissingMark } from '../table/cell-values.js'

/** What a sample shows of one leaf path. */
export class FieldProfile {
  readonly path: string
  /** Whether the path passes through an array anywhere. */
  isMany = false
  /** Documents with a value here. Null and the empty string are not values. */
  documents = 0
  readonly strings: string[] = []
  readonly numbers: number[] = []
  booleans = 0
  private lastDocument = -1

  constructor(path: string) {
    this.path = path
  }

  get values(): number {
    return this.strings.length + this.numbers.length + this.booleans
  }

  /** As ids, 1 and "1" are the same. */
  get distinct(): number {
    return new Set([...this.strings, ...this.numbers.map(String)]).size + Math.min(this.booleans, 2)
  }

  get isNumeric(): boolean {
    return this.numbers.length > 0 && this.strings.every(isMissingMark)
  }

  get meanLength(): number {
    return this.strings.reduce((sum, text) => sum + text.length, 0) / Math.max(1, this.strings.length)
  }

  mostlyMatches(pattern: RegExp): boolean {
    return this.strings.filter((text) => pattern.test(text)).length > 0.8 * this.strings.length
  }

  add(value: unknown, document: number): void {
    if (typeof value === 'string' && value !== '') this.strings.push(value)
    else if (typeof value === 'number') this.numbers.push(value)
    else if (typeof value === 'boolean') this.booleans++
    else return
    if (document !== this.lastDocument) this.documents++
    this.lastDocument = document
  }
}

/** A profile of each leaf path, in the order in which they first appear. */
export function profileFields(sample: Record<string, unknown>[]): FieldProfile[] {
  const profiles = new Map<string, FieldProfile>()

  function visit(value: unknown, path: string, isMany: boolean, document: number): void {
    if (isObject(value)) {
      for (const [key, child] of Object.entries(value)) visit(child, `${path}.${key}`, isMany, document)
    } else if (Array.isArray(value) && value.length > 0) {
      for (const item of value) visit(item, path, true, document)
    } else {
      const profile = profiles.get(path) ?? new FieldProfile(path)
      profiles.set(path, profile)
      profile.isMany ||= isMany
      profile.add(value, document)
    }
  }

  for (const [index, document] of sample.entries()) {
    for (const [key, value] of Object.entries(document)) visit(value, key, false, index)
  }
  return [...profiles.values()]
}

/**
 * The leaf paths in a sample. Arrays add nothing to a path.
 *
 * @example fieldPaths([{ id: 1, authors: [{ name: 'Ada' }] }]) // ['id', 'authors.name']
 */
export function fieldPaths(sample: Record<string, unknown>[]): string[] {
  return profileFields(sample).map(({ path }) => path)
}
