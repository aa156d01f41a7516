import { mean, p50, p99, timesOf } from '../lib/statistics.js'
import { atMost, figure, labelOf, table } from '../lib/tables.js'

const TWICE_AS_FAST = atMost(0.5)
const LONG_PREFIX = 6

export function keystrokeRows({ warmUp, measured }, answers) {
  function row(measure, statistic, peer, keep, target) {
    const [ours, theirs] = [answers.halfword, answers[peer]].map((list) => statistic(timesOf(list, keep)))
    return { measure, unit: 'ms', ours, against: labelOf(peer), theirs, target }
  }
  // New searches still begin with letters that the warm-up typed. These rows show that nothing rests on that.
  const seen = new Set(warmUp)
  const isUnseen = (at) => !seen.has(measured[at])
  const otherPeers = Object.keys(answers).filter((engine) => engine !== 'halfword' && engine !== 'lucene')
  return [
    row('keystroke, mean', mean, 'lucene', undefined, TWICE_AS_FAST),
    row('keystroke, p50', p50, 'lucene'),
    row('keystroke, p99', p99, 'lucene', undefined, TWICE_AS_FAST),
    row('keystroke never typed in the warm-up, mean', mean, 'lucene', isUnseen, TWICE_AS_FAST),
    row('keystroke never typed in the warm-up, p99', p99, 'lucene', isUnseen, TWICE_AS_FAST),
    ...otherPeers.flatMap((peer) =>
      Object.entries({ mean, p50, p99 }).map(([name, statistic]) =>
        row(`keystroke the peer answered, ${name}`, statistic, peer, (at) => answers[peer][at]),
      ),
    ),
  ]
}

function groupOf(query) {
  const letters = query.length - query.lastIndexOf(' ') - 1
  const length = letters < LONG_PREFIX ? letters : `${LONG_PREFIX} or more`
  return `${query.includes(' ') ? 'later' : 'first'} word, ${length}`
}

function worstOf(queries, answers) {
  const ms = Math.max(...timesOf(answers))
  return `${figure(ms)} (\`${queries[answers.findIndex((answer) => answer?.ms === ms)]}\`)`
}

/** Times by prefix length, the worst query, and a note on each engine that ran out of time. */
export function keystrokeBreakdown({ measured }, answers, allowanceMs) {
  const engines = Object.keys(answers)
  const groups = measured.map(groupOf)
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
  const notes = engines
    .map((engine) => ({ engine, answered: timesOf(answers[engine]).length }))
    .filter(({ answered }) => answered < measured.length)
    .map(
      ({ engine, answered }) =>
        `In the ${allowanceMs / 1000} s allowed, ${labelOf(engine)} answered ${answered} of the ${measured.length} ` +
        'keystrokes, evenly spread.',
    )
  return [table(header, [...rows, worst]), ...notes]
}
