const ISO_DATE = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?)(Z|[+-]\d\d(?::?\d\d)?)?)?$/

/** Milliseconds since 1970 for a date in ISO form, else undefined. A time without a zone is UTC. */
export function parseDate(text: string): number | undefined {
  if (text.length > 35 || text.length < 10 || text.charCodeAt(4) !== 45) return undefined
  const match = ISO_DATE.exec(text)
  if (!match) return undefined
  const [, year, month, day, clock = '00:00', zone = 'Z'] = match
  const date = `${year}-${month}-${day}`
  const time = Date.parse(`${date}T${clock}${zone.length === 3 ? `${zone}:00` : zone}`)
  // Date.parse would read 30 February as a day in March.
  return Number.isNaN(time) || new Date(date).getUTCDate() !== Number(day) ? undefined : time
}
