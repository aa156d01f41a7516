import { fromKey } from '../codec/keys.js'
import { kernels } from '../kernels/kernels.js'
import { type Correction, Hits, NO_HITS } from './hits.js'
import { type Scan, worthOf } from './scan.js'
import { matchStep, Selections } from './selection.js'
import type { Step } from './terms.js'

/** The corrections of the traced document, after it matched `step` by `word`. */
function correctionsAfter(before: Hits, known: Correction[], { typed }: Step, word: string): Correction[] {
  if (!typed || kernels.tracedEdits(before.address) === 0) return known
  const { start, end, respelling } = typed
  return [...known, { start, end, text: respelling ?? word, respelled: respelling !== undefined }]
}

/**
 * The hits of `before` that also match `step`, each scored by its best posting. A step that is one
 * word of a prefix scores with the `prefixHolders` of the whole prefix.
 */
export function extend(scan: Scan, before: Hits, step: Step, prefixHolders?: number): Hits {
  if (before.count === 0) return NO_HITS
  const selections = Selections.of(scan, step)
  const worth = (): number => worthOf(scan, step, prefixHolders ?? selections.holders)
  let hits: Hits | undefined
  let gathered = false
  let tracedWord = ''
  kernels.forgetPlaces()
  kernels.beginTrace()
  while (selections.next()) {
    const isOneWord = selections.inOneBlock && kernels.selectsOneWord() !== 0
    const frequent =
      isOneWord && !step.linked && !before.corrections ? kernels.hitsOfFrequentWord(before.address, worth()) : 0
    if (frequent !== 0) {
      scan.reader.weigh(selections.block, selections.index)
      return scan.scope.hold(new Hits(frequent, selections.block))
    }
    if (matchStep(before, step) === 0) continue
    const term = before.corrections ? kernels.traceBestTerm(before.address) : -1
    if (term !== -1) tracedWord = fromKey(selections.block.vocabulary.key(term))
    hits ??= scan.scope.hold(
      new Hits(isOneWord ? kernels.hitsOfMatches(before.address, worth()) : kernels.createHits(before.cells)),
    )
    gathered = !isOneWord
    if (gathered) kernels.gatherMatches(hits.address, before.address)
  }
  if (!hits) return NO_HITS
  if (gathered) kernels.settleScores(hits.address, before.address, worth())
  if (step.linked) kernels.attachPlaces(hits.address)
  if (before.corrections) hits.corrections = correctionsAfter(before, before.corrections, step, tracedWord)
  return hits
}
