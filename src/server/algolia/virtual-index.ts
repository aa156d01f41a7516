import { HalfwordError } from '../../errors.js'
import { quote } from '../../schema/parse.js'

/** What an `indexName` stands for. */
export interface Target {
  indexName: string
  /** The real index. */
  name: string
  sort?: string
  suggests?: boolean
}

/** `books`, `books:sort:year:desc,title` or `books:suggestions`. No real name holds a colon. */
export function targetOf(indexName: string): Target {
  const [name, view, ...rest] = indexName.split(':')
  const sort = rest.join(':')
  if (view === undefined) return { indexName, name }
  if (view === 'sort' && /[^\s,]/.test(sort)) return { indexName, name, sort }
  if (view === 'suggestions' && rest.length === 0) return { indexName, name, suggests: true }
  throw new HalfwordError(
    'index_not_found',
    `There is no index ${quote(indexName)}. Virtual ones are named "NAME:sort:FIELD:desc" and "NAME:suggestions".`,
  )
}
