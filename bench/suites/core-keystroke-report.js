import { mean, p50, p99, timesOf } from '../lib/statistics.js'
import { figure, labelOf, table, timesFaster } from '../lib/tables.js'
import { prefixGroupOf } from '../workloads/keystrokes.js'

const TEN_TIMES = timesFaster(10)

export function keystrokeRows({ warmUp, measured }, answers) {
  function row(measure, statistic, keep, target) {
    const [ours, theirs] = [answers.halfword, answers.lucene].map((list) => statistic(timesOf(list, keep)))
    return { measure, unit: 'ms', ours, against: 'Lucene', theirs, target }
  }
  // New searches still begin with letters that the warm-up typed. These rows show that nothing rests on that.
  const seen = new Set(warmUp)
  const isUnseen = (at) => !seen.has(measured[at])
  return [
    row('keystroke, mean', mean, undefined, TEN_TIMES),
    row('keystroke, p50', p50),
    row('keystroke, p99', p99, undefined, TEN_TIMES),
    row('keystroke never typed in the warm-up, mean', mean, isUnseen, TEN_TIMES),
    row('keystroke never typed in the warm-up, p99', p99, isUnseen, TEN_TIMES),
  ]
}

/** Every run's figures, so that the reader sees the noise around the median. */
export function spreadNote(runs) {
  const listOf = (list) =>
    list.map(({ answers }) => `${figure(mean(timesOf(answers)))} / ${figure(p99(timesOf(answers)))}`)
  const lists = Object.entries(runs).map(([engine, list]) => `${labelOf(engine)} ${listOf(list).join(', ')}`)
  return `Each run's mean / p99 in ms, of which the tables show the median by mean: ${lists.join('; ')}.`
}

function worstOf(queries, answers) {
  const ms = Math.max(...timesOf(answers))
  return `${figure(ms)} (\`${queries[answers.findIndex((answer) => answer?.ms === ms)]}\`)`
}

/** Times by prefix length, and the worst query. */
export function keystrokeBreakdown({ measured }, answers) {
  const engines = Object.keys(answers)
  const groups = measured.map(prefixGroupOf)
  const rows = [...new Set(groups)].sort().map((group) => [
    group,
    groups.filter((other) => other === group).length,
    ...engines.map((engine) => {
      const times = timesOf(answers[engine], (at) => groups[at] === group)
      return `${figure(mean(times))} / ${figure(p99(times))}`
    }),
  ])
  const header = ['letters of the prefix', 'keystrokes', ...engines.map((name) => `${labelOf(name)}, mean / p99 ms`)]
  const worst = ['worst query', '', ...engines.map((engine) => worstOf(measured, answers[engine]))]
  return table(header, [...rows, worst])
}
