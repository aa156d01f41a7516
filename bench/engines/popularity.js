/** What the peers multiply a text score by. The logarithm keeps popularity from drowning the text. */
export const popularityFactor = (popularity) => Math.log10(10 + popularity)
