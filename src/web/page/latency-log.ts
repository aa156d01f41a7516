const KEPT = 200

export interface Timing {
  q: string
  engineMs: number
  roundTripMs: number
}

/** How long the latest queries from this tab took. */
export class LatencyLog {
  readonly timings: Timing[] = []

  async measure<Result extends { tookMs: number }>(q: string, query: () => Promise<Result>): Promise<Result> {
    const started = performance.now()
    const result = await query()
    this.timings.push({ q, engineMs: result.tookMs, roundTripMs: performance.now() - started })
    if (this.timings.length > KEPT) this.timings.shift()
    return result
  }
}
