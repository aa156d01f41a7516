const WHOLE = new Intl.NumberFormat()

export const formatCount = (count: number): string => WHOLE.format(count)

export const counted = (count: number, noun: string): string => `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error))
