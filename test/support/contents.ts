/** The documents of an index, in the order they were written. */
export async function exported(index) {
  let text = ''
  for await (const lines of index.export()) text += lines
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line))
}
