// Usage: first-answer.js DIRECTORY INDEX QUERY. Prints the total, having imported nothing but the library.
import { open } from '../../dist/index.js'

const [directory, name, q] = process.argv.slice(2)
const db = await open(directory)
const { total } = await db.index(name).complete({ q, fields: [] })
process.stdout.write(String(total))
await db.close()
