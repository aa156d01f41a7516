import type { Source } from '../input/index.js'
import { fieldPaths } from '../input/infer/field-profiles.js'
import { inferSettings } from '../input/infer/infer-settings.js'
import type { Settings } from '../schema/settings.js'
import { JoinedSources } from './joined-sources.js'
import { samplePassages } from './passages.js'

const SURVEY_BYTES = 256 * 1024
const PASSAGE_BYTES = 1024
const MOST_DOCUMENTS = 5000

export interface Survey {
  /** The given settings, completed. */
  settings: Settings
  /** The paths seen in the sample. */
  fields: string[]
}

/** Infers the settings that were not given from documents spread over the input. */
export function survey({ sources, given }: { sources: Source[]; given: Settings }): Survey {
  const input = new JoinedSources(sources)
  const sample: Record<string, unknown>[] = []
  let scale: number
  try {
    scale = samplePassages(input, SURVEY_BYTES, PASSAGE_BYTES, (document) => sample.push(document))
  } finally {
    input.close()
  }
  if (sample.length === 0) return { settings: given, fields: [] }
  const stride = Math.ceil(sample.length / MOST_DOCUMENTS)
  const spread = sample.filter((_, at) => at % stride === 0)
  return { settings: { ...given, ...inferSettings(spread, given, scale * stride === 1) }, fields: fieldPaths(spread) }
}
