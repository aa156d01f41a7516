// What `complete`, `search` and `facet` must answer.
import { valuesAt, wordsOf } from './collection.js'
import { Matcher } from './matching.js'
import { markPrefixes, passes, positiveClauses, queryText } from './syntax.js'

/** A copy of the query with the typed words of `corrections` replaced. */
function corrected(query, corrections) {
  const respell = (word) => {
    const correction = corrections.find(({ typed }) => typed.includes(word))
    if (!correction) return [{ ...word }]
    return word === correction.typed[0] ? correction.words.map((text) => ({ ...word, word: text })) : []
  }
  const copy = (clause) => (clause.words ? { ...clause, words: clause.words.flatMap(respell) } : clause)
  return { ...query, clauses: query.clauses.map(copy) }
}

function completionsOf(matcher, query, scope, { prefix, completionOrder }, typos) {
  const typed = markPrefixes(query, prefix)
  if (!typed) return []
  const last = query.clauses.at(-1)
  const { words } = matcher.step(typed, typos)
  const bySynonym =
    last.kind === 'words'
      ? matcher.synonymReadings(last.words, last.words.length - 1).map(({ completes }) => completes)
      : []
  const order = completionOrder ?? (matcher.view.settings.boost ? 'score' : 'count')
  const stem = queryText(query).slice(0, -typed.word.length)
  return [...new Set([...words.keys(), ...bySynonym])]
    .map((word) => ({
      word,
      text: stem + word,
      edits: words.get(word)?.edits ?? 0,
      hits: matcher.hits(query.clauses, scope, false, { typed, word, typos }),
    }))
    .filter(({ hits }) => hits.length > 0)
    .map((completion) => ({
      ...completion,
      merit: order === 'count' ? completion.hits.length : completion.hits[0].score,
    }))
    .sort((a, b) => a.edits - b.edits || b.merit - a.merit || (a.word < b.word ? -1 : 1))
}

export function match(view, request) {
  const { query, filter, join, prefix, typos = 'auto' } = request
  const matcher = new Matcher(view)
  const joins = (doc) => valuesAt(doc.document, join.field).some((value) => join.values.includes(String(value)))
  const scope = view.docs.filter((doc) => (!filter || passes(doc.document, filter)) && (!join || joins(doc)))
  const completions = completionsOf(matcher, query, scope, request, false)
  const typed = markPrefixes(query, prefix)
  const exact = matcher.hits(query.clauses, scope, false)
  const forgiving = typos === 'always' || (typos === 'auto' && exact.length === 0)
  if (!forgiving || !positiveClauses(query.clauses).some(({ kind }) => kind === 'words'))
    return { hits: exact, completions }

  const hits = matcher.hits(query.clauses, scope, true)
  const rescored = (list) =>
    list.map((completion) => ({
      ...completion,
      hits: hits.filter(({ doc }) => completion.hits.some((hit) => hit.doc === doc)),
      count: completion.hits.length,
    }))
  if (exact.length > 0 || hits.length === 0) return { hits, completions: rescored(completions) }
  const { corrections } = hits[0]
  const open = corrections.at(-1)?.typed.at(-1) === typed && !corrections.at(-1).respelled
  const reread = corrected(query, open ? corrections.slice(0, -1) : corrections)
  return {
    hits,
    corrected: queryText(corrected(query, corrections)),
    completions: typed ? rescored(completionsOf(matcher, reread, scope, request, open)) : [],
  }
}

function common(view, matched, request, listed) {
  return {
    version: view.version,
    total: matched.hits.length,
    totalCompletions: matched.completions.length,
    corrected: matched.corrected,
    completions: matched.completions
      .slice(0, request.completions ?? 10)
      .map(({ word, text, hits, count }) => ({ word, text, count: count ?? hits.length })),
    hits: listed.map(({ doc, score, completion }) => ({ id: doc.id, score, completion, document: doc.document })),
  }
}

export function complete(view, request) {
  const matched = match(view, request)
  const { limit = 10, completions = 10 } = request
  const listed = []
  const firstUnlisted = (hits) => hits.find(({ doc }) => !listed.some((hit) => hit.doc === doc))
  for (let round = 0; round < limit; round++) {
    for (const { word, hits } of matched.completions.slice(0, completions)) {
      if (firstUnlisted(hits)) listed.push({ ...firstUnlisted(hits), completion: word })
    }
  }
  while (listed.length < limit && firstUnlisted(matched.hits)) listed.push(firstUnlisted(matched.hits))
  return common(view, matched, request, listed.slice(0, limit))
}

function countValues(hits, field) {
  const counts = new Map()
  for (const { doc } of hits)
    for (const value of new Set(valuesAt(doc.document, field).map(String)))
      counts.set(value, (counts.get(value) ?? 0) + 1)
  return [...counts]
    .map(([value, count]) => ({ value, count }))
    .sort((a, b) => b.count - a.count || (a.value < b.value ? -1 : 1))
}

function compareBy([field, direction], a, b) {
  const sign = direction === 'desc' ? -1 : 1
  const plain = (value) =>
    typeof value === 'number' ? value : `${value.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase()}\0${value}`
  const order = (x, y) => (x === y ? 0 : x < y ? -sign : sign)
  const [x, y] = [a, b].map(({ doc }) => valuesAt(doc.document, field).map(plain).sort(order)[0])
  return x === undefined || y === undefined ? (x === undefined) - (y === undefined) : order(x, y)
}

export function search(view, request) {
  const matched = match(view, request)
  const { limit = 10, offset = 0, facets = [], facetLimit = 10, sort = [] } = request
  const sorted = matched.hits.toSorted((a, b) => sort.reduce((order, key) => order || compareBy(key, a, b), 0))
  const numbersOf = (field) =>
    matched.hits.flatMap(({ doc }) => valuesAt(doc.document, field)).filter((value) => typeof value === 'number')
  const counted = facets.filter((field) => view.settings.facets.includes(field))
  const numeric = facets.filter((field) => numbersOf(field).length > 0)
  return {
    ...common(view, matched, request, sorted.slice(offset, offset + limit)),
    facets: Object.fromEntries(counted.map((field) => [field, countValues(matched.hits, field).slice(0, facetLimit)])),
    ranges: Object.fromEntries(
      numeric.map((field) => [field, { min: Math.min(...numbersOf(field)), max: Math.max(...numbersOf(field)) }]),
    ),
  }
}

export function facet(view, field, request) {
  const { value: typed = '', limit = 10 } = request
  const wanted = wordsOf(typed)
  const holds = (words) => (word, at) =>
    words.some((own) => own === word || (at === wanted.length - 1 && !typed.endsWith(' ') && own.startsWith(word)))
  const values = countValues(match(view, request).hits, field).filter(({ value }) =>
    wanted.every(holds(wordsOf(value))),
  )
  return { version: view.version, total: values.length, values: values.slice(0, limit) }
}
