/** A worker's stretch of the input, in steps. The steps that it has not begun can be taken from it by another thread. */
export interface Stretch {
  from: number
  to: number
  stepBytes: number
  /** Its one cell counts those steps. */
  left: Int32Array
}

export function createStretch(from: number, to: number, stepBytes: number): Stretch {
  const left = new Int32Array(new SharedArrayBuffer(4))
  left[0] = Math.ceil((to - from) / stepBytes)
  return { from, to, stepBytes, left }
}

export function* stepsOf({
  from,
  to,
  stepBytes,
  left,
}: Stretch): Generator<{ from: number; to: number; isLast: boolean }> {
  for (let at = from, isLast = from === to; !isLast; at += stepBytes) {
    isLast = Atomics.sub(left, 0, 1) === 1
    yield { from: at, to: Math.min(to, at + stepBytes), isLast }
  }
}

export const bytesLeft = ({ left, stepBytes }: Stretch): number => Atomics.load(left, 0) * stepBytes

/** Cuts off about that `share` of the steps left. One always stays, so that the worker knows which is its last. */
export function cutOffEnd(stretch: Stretch, share: number): Stretch | undefined {
  const { from, to, stepBytes, left } = stretch
  for (;;) {
    const steps = Atomics.load(left, 0)
    const taken = Math.min(steps - 1, Math.round(steps * share))
    if (taken <= 0) return undefined
    if (Atomics.compareExchange(left, 0, steps, steps - taken) !== steps) continue
    stretch.to = from + (Math.ceil((to - from) / stepBytes) - taken) * stepBytes
    return createStretch(stretch.to, to, stepBytes)
  }
}
