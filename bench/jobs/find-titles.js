// Types titles and records how soon the wanted document shows. Nothing here is timed.
const SHOWN = 5

/** Short prefixes recur and are slow in the peers, so each query is asked once. */
function remembering(index) {
  const answers = new Map()
  return async (query) => {
    if (!answers.has(query)) answers.set(query, await index.best(query, SHOWN))
    return answers.get(query)
  }
}

/** A document that never shows costs its whole title and one keystroke more. */
async function typeUntilShown(best, { id, text }) {
  for (let keystrokes = 1; keystrokes <= text.length; keystrokes++) {
    if ((await best(text.slice(0, keystrokes))).includes(id)) return { text, keystrokes, isFound: true }
  }
  return { text, keystrokes: text.length + 1, isFound: false }
}

async function trySample(best, { typed, misspelled, unique }) {
  const results = { typed: [], misspelled: [], unique: [] }
  for (const wanted of typed) results.typed.push(await typeUntilShown(best, wanted))
  for (const { id, text } of misspelled) results.misspelled.push({ text, isFound: (await best(text)).includes(id) })
  for (const { id, text } of unique) results.unique.push({ text, isFound: (await best(text))[0] === id })
  return results
}

export async function run(engine, { samples, ...input }) {
  const index = await engine.openIndex(input)
  const best = remembering(index)
  const results = {}
  for (const [name, sample] of Object.entries(samples)) results[name] = await trySample(best, sample)
  await index.close()
  return results
}
