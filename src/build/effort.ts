const STRETCHES = 256
/** A posting takes about as long to index as so many bytes do to read, parse and store. */
const BYTES_A_POSTING = 10
/** Fewer sampled documents than these count for less. */
const TRUSTED_DOCS = 1000

/** Where in an input the work lies, going by a sample. */
export class Effort {
  /** The documents sampled. */
  docs = 0
  private readonly postings = new Float64Array(STRETCHES)

  constructor(private readonly size: number) {}

  add(offset: number, postings: number): void {
    this.postings[Math.floor((offset / this.size) * STRETCHES)] += postings
    this.docs++
  }

  /** The offsets, from 0 to the size, between shares of equal work. Each sampled posting stands for `scale`. */
  edges(shares: number, scale: number): number[] {
    const width = this.size / STRETCHES
    const weight = BYTES_A_POSTING * scale * Math.min(1, this.docs / TRUSTED_DOCS)
    const costs = this.postings.map((postings) => width + weight * postings)
    const each = costs.reduce((total, cost) => total + cost) / shares
    const edges = [0]
    for (let stretch = 0, before = 0; stretch < STRETCHES; before += costs[stretch++]) {
      while (edges.length < shares && edges.length * each < before + costs[stretch])
        edges.push(Math.floor(width * (stretch + (edges.length * each - before) / costs[stretch])))
    }
    return [...edges, this.size]
  }
}
