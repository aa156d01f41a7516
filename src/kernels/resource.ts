/** Something in the kernels' memory with several owners, such as a cache and a query. The last to let go frees it. */
export abstract class Resource {
  private owners = 0

  retain(): this {
    this.owners++
    return this
  }

  release(): void {
    if (--this.owners === 0) this.destroy()
  }

  protected abstract destroy(): void
}

/** Owns what one query makes or borrows, so that nothing is freed under it and nothing outlives it unowned. */
export class Scope {
  private readonly held: Resource[] = []

  hold<T extends Resource>(resource: T): T {
    this.held.push(resource.retain())
    return resource
  }

  get mark(): number {
    return this.held.length
  }

  /** Lets go of all that was held since `mark`, except `survivors`. A long query would otherwise keep every step. */
  keepOnly(mark: number, ...survivors: Resource[]): void {
    const dropped = this.held.splice(mark)
    for (const survivor of survivors) this.hold(survivor)
    for (const resource of dropped) resource.release()
  }
}
