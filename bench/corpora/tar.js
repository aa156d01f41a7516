const BLOCK = 512
const REGULAR_FILE = '0'
const LONG_NAME = 'L'

/** Turns a stream into a function that reads exactly so many bytes. */
function exactReader(stream) {
  const chunks = stream[Symbol.asyncIterator]()
  let rest = Buffer.alloc(0)
  return async (size) => {
    const bytes = Buffer.allocUnsafe(size)
    for (let filled = 0; filled < size; ) {
      if (rest.length === 0) rest = (await chunks.next()).value
      if (!rest) throw new Error('The tar archive ends too early.')
      const copied = rest.copy(bytes, filled)
      rest = rest.subarray(copied)
      filled += copied
    }
    return bytes
  }
}

const textOf = (bytes, start, end) => bytes.toString('latin1', start, end).split('\0')[0]

/** Yields `{ name, content }` for each regular file of a GNU tar stream. */
export async function* tarFiles(stream) {
  const read = exactReader(stream)
  let longName
  for (let header = await read(BLOCK); header[0] !== 0; header = await read(BLOCK)) {
    const size = Number.parseInt(textOf(header, 124, 136), 8)
    const type = textOf(header, 156, 157)
    const content = (await read(Math.ceil(size / BLOCK) * BLOCK)).subarray(0, size)
    if (type === REGULAR_FILE) yield { name: longName ?? textOf(header, 0, 100), content }
    longName = type === LONG_NAME ? textOf(content) : undefined
  }
}
