import { isDeepStrictEqual } from 'node:util'

const COMPARED = ['total', 'totalCompletions', 'completions']

/**
 * Compares each engine's answers with the first engine's, in whatever both report.
 * Returns a sentence for each difference.
 */
export function crossCheck(queries, answersByEngine) {
  const [[firstName, firstAnswers] = [], ...others] = Object.entries(answersByEngine)
  const mismatches = []
  for (const [name, answers] of others) {
    for (const [at, query] of queries.entries()) {
      const [first, other] = [firstAnswers[at], answers[at]]
      if (!first || !other) continue
      const key = COMPARED.find((key) => key in first && key in other && !isDeepStrictEqual(first[key], other[key]))
      if (!key) continue
      const [a, b] = [first[key], other[key]].map((value) => JSON.stringify(value))
      mismatches.push(`"${query}": ${key} is ${a} in ${firstName} but ${b} in ${name}`)
    }
  }
  return mismatches
}
