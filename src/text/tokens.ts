import { FoldedText } from './folded-text.js'
import { scan } from './scan.js'
import { TokenList } from './token-list.js'

/**
 * The tokens of a document's text in reusable buffers: ASCII words cost no string, object or closure.
 *
 * @example
 * const tokens = new Tokens()
 * tokens.tokenise('Wi-Fi router')
 * tokens.count // 4: wi, wifi, fi, router
 * tokens.length // 3: wifi shares the position of wi
 */
export class Tokens extends TokenList {
  private readonly text = new FoldedText(false)

  /** Replaces the tokens, and possibly the arrays: read those again after each call. */
  tokenise(text: string): void {
    this.text.load(text)
    scan(this.text, this, 'document')
  }
}
