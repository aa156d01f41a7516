/** Lets only the newest of a series of tasks deliver its result, or its failure. */
export class Latest {
  private running: AbortController | undefined

  /** Resolves to undefined if `run` or `cancel` was called meanwhile, even if the task ignored its signal. */
  async run<Result>(task: (signal: AbortSignal) => Promise<Result>): Promise<Result | undefined> {
    this.cancel()
    this.running = new AbortController()
    const { signal } = this.running
    try {
      const result = await task(signal)
      return signal.aborted ? undefined : result
    } catch (error) {
      if (signal.aborted) return undefined
      throw error
    }
  }

  cancel(): void {
    this.running?.abort()
  }
}
