import { mean, p99, timesOf } from '../lib/statistics.js'
import { figure, labelOf } from '../lib/tables.js'
import { chart, dot, gridLine, INK, line, logScale, OURS, ring, THEIRS, text, WIDTH } from './svg.js'

const [LEFT, RIGHT, TOP, ROW] = [180, WIDTH - 45, 32, 28]

/** Each engine's mean and p99 over the keystrokes that it answered. Lucene's come from the core suite. */
export function peersChart(corpus, { outcomes }, core) {
  const lucene = core?.answers.lucene ? { lucene: { answers: core.answers.lucene } } : {}
  const all = Object.entries({ ...outcomes, ...lucene }).map(([engine, { answers, failure }]) => {
    const times = timesOf(answers)
    return { engine, failure, usual: mean(times), slow: p99(times) }
  })
  const timed = all.filter(({ failure }) => !failure).sort((a, b) => a.usual - b.usual)
  const x = logScale(
    timed.flatMap(({ usual, slow }) => [usual, slow]),
    LEFT + 30,
    RIGHT,
  )
  const bottom = TOP + ROW * all.length
  const axis = x.ticks.map((ms) => [
    gridLine(x.at(ms), TOP, x.at(ms), bottom),
    text(x.at(ms), bottom + 18, figure(ms), 'middle'),
  ])
  const rows = [...timed, ...all.filter(({ failure }) => failure)].map(({ engine, failure, usual, slow }, at) => {
    const y = TOP + ROW * (at + 0.5)
    const label = text(0, y + 4, labelOf(engine))
    if (failure) return [label, text(LEFT + 36, y + 4, failure)]
    const colour = engine === 'halfword' ? OURS : THEIRS
    const [from, to] = [x.at(usual), x.at(slow)]
    const figures = [
      text(from - 9, y + 4, figure(usual), 'end', colour),
      text(to + 9, y + 4, figure(slow), 'start', colour),
    ]
    return [label, line(from, y, to - 4, y, colour), dot(from, y, colour), ring(to, y, colour), figures]
  })
  const legend = [
    dot(WIDTH - 120, 12, INK),
    text(WIDTH - 110, 16, 'mean'),
    ring(WIDTH - 50, 12, INK),
    text(WIDTH - 40, 16, 'p99'),
  ]
  return chart(`Milliseconds a keystroke on ${corpus}, log scale`, bottom + 26, [axis, rows, legend])
}
