/** The words of a path's last key, in lower case: `meta.pageViews` and `Page Views` both give `page views`. */
export function nameWords(path: string): string {
  return path
    .slice(path.lastIndexOf('.', path.length - 2) + 1)
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim()
}

/** Names of values that label something rather than measure it. */
export function isCodeName(path: string): boolean {
  return /(^| )(ids?|uuid|guid|sku|isbn|ean|upc|gtin|codes?|zip|postcode|phone|tel|fax|ip|version)$/.test(
    nameWords(path),
  )
}

export function isIdName(path: string): boolean {
  return /(^| )(ids?|uu?id|guid|oid|hash|checksum|token)$/.test(nameWords(path))
}

/** Names for a document's title, best first. */
export const TITLE_NAMES = [
  /^(title|titel|titre|título|titulo|titolo)$/,
  /^(name|nom|nombre|nome|naam)$/,
  /^(headline|subject|heading|label|question|word|term|lemma)$/,
  /^(product|item|display|full|book|movie|page|job|article) (title|name)$/,
]

export const PROSE_NAME =
  /(^| )(body|text|content|description|summary|abstract|overview|comments?|notes?|answer|gloss)$/

export const CATEGORY_NAME =
  /(^| )(category|categories|tags?|genres?|brand|type|kind|status|country|region|state|language|lang|colou?r|size|year|department|section)$/

/** Names for a document's popularity, best first. */
export const POPULARITY_NAMES = [
  /^popularity( score)?$/,
  /^population$/,
  /^((num|total|page) )?(downloads?|views?|pageviews|votes?|likes?|stargazers|followers?|citations?)( count)?$/,
]
