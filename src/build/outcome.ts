import { type ErrorCode, HalfwordError } from '../errors.js'

/** An error loses its class between threads, so ours travel as values. */
export type Outcome = { value: unknown } | { code: ErrorCode; message: string; position?: number }

export async function outcomeOf(job: () => unknown): Promise<Outcome> {
  try {
    return { value: await job() }
  } catch (error) {
    if (error instanceof HalfwordError) return { code: error.code, message: error.message, position: error.position }
    throw error
  }
}
