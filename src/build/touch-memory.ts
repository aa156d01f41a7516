import { Allocation, setIntAt } from '../kernels/memory.js'

const INTS_A_PAGE = 1024

/**
 * Has the system provide memory that the kernels are about to use, until another thread sets the one cell of `stop`.
 * The first touch of its pages is about a tenth of a load, and a worker that waits for the plan has nothing else to do.
 */
export function touchMemory({ bytes, stop }: { bytes: number; stop: Int32Array }): void {
  const space = new Allocation()
  const address = space.room(bytes)
  for (let at = 0; at < bytes >>> 2 && Atomics.load(stop, 0) === 0; at += INTS_A_PAGE) setIntAt(address, at, 0)
  space.free()
}
