import { FACET, NUMBER } from '../../codec/keys.js'
import { HalfwordError } from '../../errors.js'
import { Hits } from '../hits.js'
import type { Scan } from '../scan.js'
import type { FieldKinds } from '../whole.js'
import { kindsOf, unknownField } from './fields.js'
import { docsWithValues } from './filter.js'

/** Missing for the id, which is compared as the index's ids. */
function joinKinds(scan: Scan, field: string): FieldKinds | undefined {
  if (field === scan.layout.id) return undefined
  const kinds = kindsOf(scan, field)
  if (kinds?.text || kinds?.number) return kinds
  throw new HalfwordError('unknown_field', `Cannot join: ${unknownField(scan, field)}.`)
}

/** The distinct values of `field` among `hits`, as text. */
export function joinValues(scan: Scan, hits: Hits, field: string): string[] {
  const kinds = joinKinds(scan, field)
  if (!kinds) return Array.from(hits.docs, (doc) => scan.reader.revisions.ids.idOf(doc))
  const { starts, values, labels } = scan.column(kinds.text ? FACET : NUMBER, field)
  const distinct = new Set<number>()
  for (const doc of hits.docs) for (let at = starts[doc]; at < starts[doc + 1]; at++) distinct.add(values[at])
  return Array.from(distinct, (value) => (kinds.text ? labels[value] : String(value)))
}

/** The documents of `candidates` whose `field` has one of `values`. */
export function joined(scan: Scan, candidates: Hits, field: string, values: string[]): Hits {
  const bits = docsWithValues(
    scan,
    field,
    joinKinds(scan, field),
    values.map((text) => ({ text, at: 0 })),
  )
  const allowed = candidates.bits
  return scan.scope.hold(
    Hits.of(
      bits.map((word, at) => word & allowed[at]),
      candidates.cells,
    ),
  )
}
