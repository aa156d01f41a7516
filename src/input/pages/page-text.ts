/** What a page says, without its markup. */
export interface PageText {
  /** Empty if the page has none. */
  title: string
  body: string
  /** Fields the page declares, other than `id`, `title` and `body`. */
  fields: Record<string, unknown>
}

/** One space between words and one line break between blocks. */
export function tidy(text: string): string {
  return text.replace(/\s+/g, (gap) => (gap.includes('\n') ? '\n' : ' ')).trim()
}
