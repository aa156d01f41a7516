// The brute-force model. It imports nothing from src/: every answer comes from looking at every document.

export const wordsOf = (text) =>
  String(text)
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[a-z0-9]+/g) ?? []

export function valuesAt(value, path) {
  if (Array.isArray(value)) return value.flatMap((item) => valuesAt(item, path))
  if (value === null || value === undefined) return []
  if (path === '') return [value]
  const [name, ...rest] = path.split('.')
  return typeof value === 'object' ? valuesAt(value[name], rest.join('.')) : []
}

const roundedLength = (words) =>
  words < 128 ? words : Math.round(128 * 2 ** (Math.round(8 * Math.log2(words / 128)) / 8))

function analyse(revision, fields, order) {
  const postings = []
  const lengths = fields.map((name, field) => {
    const positions = new Map()
    let next = 0
    let length = 0
    for (const words of valuesAt(revision.document, name).map(wordsOf)) {
      for (const [at, word] of words.entries()) positions.set(word, [...(positions.get(word) ?? []), next + at])
      length += words.length
      if (words.length > 0) next += words.length + 100
    }
    for (const [word, list] of positions) postings.push({ word, field, positions: list })
    return roundedLength(length)
  })
  return { ...revision, order, postings, lengths }
}

export class Collection {
  revisions = []
  version = 0
  oldest = 0

  constructor(settings) {
    this.settings = settings
  }

  get live() {
    return this.revisions.filter(({ died }) => died === Infinity)
  }

  get(id) {
    return this.live.find((revision) => revision.id === id)?.document
  }

  /** One version. Returns how many documents it wrote or deleted. */
  write(documents, deletes = []) {
    this.version++
    this.oldest = Math.max(this.oldest, this.version - (this.settings.history?.versions ?? 0))
    const kill = (id) =>
      this.live
        .filter((revision) => revision.id === id)
        .map((revision) => Object.assign(revision, { died: this.version })).length
    const deleted = deletes.reduce((count, id) => count + kill(id), 0)
    for (const document of documents) {
      kill(String(document.id))
      this.revisions.push({ id: String(document.id), document, born: this.version, died: Infinity })
    }
    return deleted + documents.length
  }

  replace(documents) {
    this.revisions = []
    this.write(documents)
    this.oldest = this.version
  }

  configure(settings) {
    if (JSON.stringify(settings) === JSON.stringify(this.settings)) return
    this.write([])
    this.settings = settings
    this.oldest = Math.max(this.oldest, this.version - (settings.history?.versions ?? 0))
  }

  changes(since) {
    const changes = []
    for (let version = since + 1; version <= this.version; version++) {
      const gone = this.revisions.filter(({ born, died }) => died === version && born < version).map(({ id }) => id)
      const written = this.revisions.filter(({ born, died }) => born === version && died > version).map(({ id }) => id)
      changes.push(...written.map((id) => ({ version, type: gone.includes(id) ? 'update' : 'add', id })))
      changes.push(...gone.filter((id) => !written.includes(id)).map((id) => ({ version, type: 'delete', id })))
    }
    return changes
  }

  /** The revisions alive at some version of a span, analysed, with their statistics. */
  view(from = this.version, to = from) {
    const fields = Object.keys(this.settings.search).sort()
    const docs = this.revisions
      .filter(({ born, died }) => born < died && born <= to && died > from)
      .map((revision, order) => analyse(revision, fields, order))
    const holders = new Map()
    for (const { postings } of docs)
      for (const word of new Set(postings.map(({ word }) => word))) holders.set(word, (holders.get(word) ?? 0) + 1)
    const averages = fields.map((_, field) => {
      const lengths = docs.map((doc) => doc.lengths[field]).filter(Boolean)
      return lengths.reduce((total, length) => total + length, 0) / lengths.length
    })
    return { docs, fields, holders, averages, settings: this.settings, version: to }
  }
}
