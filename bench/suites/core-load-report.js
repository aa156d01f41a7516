import { p50 } from '../lib/statistics.js'
import { atMost, figure, labelOf, MB, timesFaster } from '../lib/tables.js'

const MEMORY_ALLOWANCE_MB = 300

function peerRows(ours, peers) {
  const fastestMs = Math.min(...peers.map(([, { load }]) => load.ms))
  const times = peers.map(([engine, { load }]) => ({
    measure: 'load',
    unit: 's',
    ours: ours?.load.ms / 1000,
    against: labelOf(engine),
    theirs: load.ms / 1000,
    target: load.ms === fastestMs ? timesFaster(1.5) : undefined,
  }))
  const sizes = peers.map(([engine, { indexBytes }]) => ({
    measure: 'postings and vocabulary',
    unit: 'MB',
    ours: ours?.indexBytes / MB,
    against: labelOf(engine),
    theirs: indexBytes / MB,
    target: engine === 'lucene' ? atMost(1) : undefined,
  }))
  return [...times, ...sizes]
}

function oneWorkerRow(corpus, { one, two }) {
  return {
    measure: 'load',
    unit: 's',
    ours: p50(two) / 1000,
    against: 'one worker',
    theirs: p50(one) / 1000,
    target: corpus.name === 'linux' ? timesFaster(1.7) : undefined,
  }
}

export function workersNote({ one, two }) {
  const seconds = (times) => times.map((ms) => figure(ms / 1000)).join(', ')
  return `Loads in turn, of which the table shows the medians: ${seconds(one)} s with one worker; ${seconds(two)} s with two.`
}

export const memoryRow = (load) => ({
  measure: `peak memory of a load with ${load.memory} MB`,
  unit: 'MB',
  ours: load.peakMemoryBytes / MB,
  against: `that plus ${MEMORY_ALLOWANCE_MB} MB`,
  theirs: load.memory + MEMORY_ALLOWANCE_MB,
  target: atMost(1),
})

function footprintRows({ load }) {
  return [
    memoryRow(load),
    {
      measure: `peak disk of a load with ${load.memory} MB`,
      unit: 'MB',
      ours: load.peakDiskBytes / MB,
      against: 'final size',
      theirs: load.finalDiskBytes / MB,
      target: atMost(1.1),
    },
  ]
}

function samplingRows(corpus, { load, stats }) {
  return [
    {
      measure: 'postings in the largest block of several words',
      ours: stats.largestSharedBlockPostings,
      against: 'ideal block',
      theirs: stats.idealBlockPostings,
      target: atMost(1.5),
    },
    {
      measure: 'sampling',
      unit: 's',
      ours: load.report.timings.samplingMs / 1000,
      against: 'whole load',
      theirs: load.ms / 1000,
      target: corpus.name === 'linux' ? atMost(0.05) : undefined,
    },
  ]
}

export function loadRows(corpus, { halfword, ...peers }, { smallLoad, workerMs }) {
  const absentPeer = ['lucene', { load: {} }]
  const compared = Object.keys(peers).length > 0 ? Object.entries(peers) : [absentPeer]
  return [
    ...peerRows(halfword, compared),
    ...(workerMs ? [oneWorkerRow(corpus, workerMs)] : []),
    ...[halfword, smallLoad].filter(Boolean).flatMap(footprintRows),
    ...(halfword ? samplingRows(corpus, halfword) : []),
  ]
}
