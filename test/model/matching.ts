// Whether and how well one document matches a query, by the rules of docs/queries.md and docs/ranking.md.
import { valuesAt, wordsOf } from './collection.js'

/** Edits between two words, a swap of neighbours being one. */
export function distance(a, b) {
  const rows = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (_, j) => i + j))
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const swap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? rows[i - 2][j - 2] + 1 : Infinity
      rows[i][j] = Math.min(
        rows[i - 1][j] + 1,
        rows[i][j - 1] + 1,
        rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1),
        swap,
      )
    }
  }
  return rows[a.length][b.length]
}

/** How a typed word stands for a word of the documents, if it does. */
export function compareWords(typed, word, prefix, typos) {
  const allowed = !typos || /\d/.test(typed) ? 0 : typed.length >= 8 ? 2 : typed.length >= 4 ? 1 : 0
  if (allowed === 0)
    return word === typed || (prefix && word.startsWith(typed)) ? { whole: word === typed, edits: 0 } : undefined
  const letters = word.replace(/\d.*/, '')
  const asWhole = letters === word ? distance(typed, word) : Infinity
  const beginnings = prefix ? [...letters].map((_, at) => distance(typed, letters.slice(0, at + 1))) : []
  const edits = Math.min(asWhole, ...beginnings)
  return edits <= allowed ? { whole: asWhole === edits, edits } : undefined
}

const START = { score: 0, leads: true, whole: true, fills: false, edits: 0, corrections: [] }

function better(a, b, measure) {
  if (!a || !b) return a ?? b
  const order =
    a.edits - b.edits ||
    b[measure] - a[measure] ||
    (a.field ?? 0) - (b.field ?? 0) ||
    (a.position ?? 0) - (b.position ?? 0)
  const flags = ({ fills, whole, leads, field }) => 8 * fills + 4 * whole + 2 * leads + (field !== undefined)
  return (order || flags(b) - flags(a)) <= 0 ? a : b
}

export class Matcher {
  constructor(view) {
    this.view = view
    this.steps = new Map()
    this.groups = (view.settings.synonyms ?? []).map((group) => group.map((entry) => wordsOf(entry).join(' ')))
  }

  /** A word of the query with every word of the documents that it stands for. */
  step({ word, prefix, field }, typos = false, extra = {}) {
    const key = JSON.stringify([word, prefix, typos])
    if (!this.steps.has(key)) {
      const { holders, docs } = this.view
      const words = new Map(
        [...holders.keys()].map((known) => [known, compareWords(word, known, prefix, typos)]).filter(([, how]) => how),
      )
      const held = Math.min(
        docs.length,
        [...words.keys()].reduce((total, known) => total + holders.get(known), 0),
      )
      this.steps.set(key, { words, rarity: Math.log(2 + (docs.length - held + 0.5) / (held + 0.5)) })
    }
    return { ...this.steps.get(key), field, weight: 1, edits: 0, ...extra }
  }

  weigh(doc, before, step, { word, field, positions }) {
    const { settings, fields, averages } = this.view
    const how = step.words.get(word)
    const frequency = Math.min(255, positions.length)
    const together = before.field === field
    const position =
      together && before.leads && positions[0] <= before.position && frequency > 1 ? before.position + 1 : positions[0]
    const leads =
      before.field === undefined ? position === 0 : together && before.leads && position === before.position + 1
    let bonus = 1
    if (together && position > before.position) bonus += 0.5 / (position - before.position)
    if (together && position < before.position) bonus += 0.5 / (before.position - position + 1)
    if (leads) bonus += 1
    const saturation = (frequency * 2.2) / (frequency + 1.2 * (0.5 + (0.5 * doc.lengths[field]) / averages[field]))
    const gain = settings.search[fields[field]] * saturation * (how.whole ? 1 : 0.35) * bonus
    const whole = before.whole && how.whole
    const fills = leads && whole && doc.lengths[field] === position + 1
    return { word, gain, field, position, leads, whole, fills, edits: before.edits + how.edits + step.edits }
  }

  advance(doc, before, step) {
    if (!before) return undefined
    const places = []
    let best
    for (const posting of doc.postings.toSorted((a, b) => (a.word < b.word ? -1 : 1))) {
      if (!step.words.has(posting.word) || (step.only ?? posting.word) !== posting.word) continue
      if (step.field !== undefined && this.view.fields[posting.field] !== step.field) continue
      const follows = (position) => (place) =>
        place.field === posting.field &&
        position !== place.position &&
        position - place.position >= step.link[0] &&
        position - place.position <= step.link[1]
      const linked = posting.positions.filter((position) => !step.link || before.places.some(follows(position)))
      places.push(...linked.map((position) => ({ field: posting.field, position })))
      if (linked.length > 0) best = better(best, this.weigh(doc, before, step, posting), 'gain')
    }
    if (!best) return undefined
    const correction =
      best.edits > before.edits
        ? [{ typed: step.typed, words: step.respelling ?? [best.word], respelled: !!step.respelling }]
        : []
    return {
      ...best,
      places,
      score: before.score + step.weight * step.rarity * best.gain,
      corrections: [...before.corrections, ...correction],
    }
  }

  phrase(words, field, weight) {
    return words.map((word, at) =>
      this.step({ word, prefix: false, field }, false, { weight, link: at > 0 ? [1, 1] : undefined }),
    )
  }

  /** Every phrase with synonyms that the words up to `last` end in. */
  synonymReadings(words, last) {
    const readings = []
    for (let from = last; from >= 0; from--) {
      const typed = words.slice(from, last + 1).map(({ word }) => word)
      for (const own of [...new Set(this.groups.flat())].sort()) {
        const fits = words[last].prefix ? own.startsWith(typed.join(' ')) : own === typed.join(' ')
        if (!fits || own.split(' ').length !== typed.length) continue
        for (const other of new Set(
          this.groups
            .filter((group) => group.includes(own))
            .flat()
            .filter((entry) => entry !== own),
        )) {
          const steps = this.phrase(other.split(' '), words[last].field, (0.8 * typed.length) / other.split(' ').length)
          readings.push({ from, steps, completes: own.split(' ').at(-1) })
        }
      }
    }
    return readings
  }

  respacedReadings(words, last) {
    const typed = words[last]
    const allowed = (left, right) => left.length + right.length >= 4 && !(/\d$/.test(left) && /^\d/.test(right))
    const readings = []
    if (last > 0 && allowed(words[last - 1].word, typed.word)) {
      const word = words[last - 1].word + typed.word
      readings.push({
        from: last - 1,
        steps: [
          this.step({ ...typed, word }, false, {
            weight: 2,
            edits: 1,
            typed: [words[last - 1], typed],
            respelling: [word],
          }),
        ],
      })
    }
    for (let cut = 1; cut < typed.word.length; cut++) {
      const respelling = [typed.word.slice(0, cut), typed.word.slice(cut)]
      if (!allowed(...respelling)) continue
      const left = this.step({ ...typed, word: respelling[0], prefix: false }, false, {
        weight: 0.5,
        edits: 1,
        typed: [typed],
        respelling,
      })
      readings.push({
        from: last,
        steps: [left, this.step({ ...typed, word: respelling[1] }, false, { weight: 0.5, link: [1, 1] })],
      })
    }
    return readings
  }

  /** `chosen` narrows the word `chosen.typed` to the one completion `chosen.word`. */
  readings(words, last, typos, chosen) {
    const typed = words[last]
    const bySynonyms = this.synonymReadings(words, last)
    if (chosen?.typed === typed) {
      return [
        { from: last, steps: [this.step(typed, chosen.typos, { only: chosen.word, typed: [typed] })] },
        ...bySynonyms.filter(({ completes }) => completes === chosen.word),
      ]
    }
    return [
      { from: last, steps: [this.step(typed, typos, { typed: [typed] })] },
      ...bySynonyms,
      ...(typos ? this.respacedReadings(words, last) : []),
    ]
  }

  /** Turns a clause into a function from a document and its state before to its state after. */
  compile(clause, typos, chosen) {
    const follow = (doc, state, steps) => steps.reduce((before, step) => this.advance(doc, before, step), state)
    const best = (states) => states.reduce((a, b) => better(a, b, 'score'), undefined)
    if (clause.kind === 'chain') {
      const steps = clause.words.map((typed, at) =>
        this.step(typed, false, {
          link: clause.links[at - 1],
          only: chosen?.typed === typed ? chosen.word : undefined,
        }),
      )
      return (doc, state) => follow(doc, state, steps)
    }
    if (clause.kind === 'words') {
      const ways = clause.words.map((_, last) => this.readings(clause.words, last, typos, chosen))
      return (doc, state) => {
        const reached = [state]
        for (const readings of ways)
          reached.push(best(readings.map(({ from, steps }) => follow(doc, reached[from], steps))))
        return reached.at(-1)
      }
    }
    if (clause.kind === 'not') {
      const unwanted = this.compile(clause.clause, false)
      return (doc, state) => (unwanted(doc, state) ? undefined : state)
    }
    const parts = clause.clauses.map((inner) => this.compile(inner, typos, chosen))
    if (clause.kind === 'any') return (doc, state) => best(parts.map((part) => part(doc, state)))
    return (doc, state) => parts.reduce((before, part) => part(doc, before), state)
  }

  /** The matching documents of `scope`, best first. */
  hits(clauses, scope, typos, chosen) {
    const query = this.compile({ kind: 'all', clauses }, typos, chosen)
    const { boost } = this.view.settings
    const hits = scope.flatMap((doc) => {
      const state = query(doc, START)
      if (!state) return []
      const popularity = Math.max(
        0,
        ...(boost ? valuesAt(doc.document, boost) : []).filter((value) => typeof value === 'number'),
      )
      const score = (1 + state.score * (state.fills ? 8 : 1)) * (1 + Math.log10(1 + popularity))
      return [
        { doc, corrections: state.corrections, score: state.edits === 0 ? score : (2 - 1 / score) / 2 ** state.edits },
      ]
    })
    return hits.sort((a, b) => b.score - a.score || a.doc.order - b.doc.order)
  }
}
