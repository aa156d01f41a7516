// Answers keystrokes back to back and times each.

/** The share of its allowance that a slow engine may spend, in addition, on warming up. */
const WARM_UP_SHARE = 0.25
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2

/** 0 to `count` - 1, ordered so that wherever one stops, the numbers so far are spread evenly. */
function spreadOrder(count) {
  const goldenFraction = (at) => (at * GOLDEN_RATIO) % 1
  const numbers = [...Array(count).keys()]
  const turns = numbers.toSorted((a, b) => goldenFraction(a) - goldenFraction(b))
  return numbers.toSorted((a, b) => turns[a] - turns[b])
}

async function answerAll(index, queries, allowanceMs) {
  const answers = queries.map(() => null)
  const order = allowanceMs ? spreadOrder(queries.length) : queries.keys()
  const deadline = performance.now() + (allowanceMs || Infinity)
  for (const at of order) {
    const start = performance.now()
    if (start > deadline) break
    const { total, totalCompletions, completions, facets } = await index.keystroke(queries[at])
    const ms = performance.now() - start
    const counts = completions?.map(({ word, count }) => [word, count])
    answers[at] = { ms, total, totalCompletions, completions: counts, facets }
  }
  return answers
}

export async function run(engine, { warmUp, measured, allowanceMs = 0, ...input }) {
  const index = await engine.openIndex(input)
  await answerAll(index, warmUp, allowanceMs * WARM_UP_SHARE)
  const answers = await answerAll(index, measured, allowanceMs)
  await index.close()
  return { answers }
}
