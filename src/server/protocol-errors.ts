import { STATUS_CODES } from 'node:http'
import type { Duplex } from 'node:stream'
import type { ErrorCode } from '../errors.js'

/** The longest legal filter in a URL, percent-encoded, would not fit; POST takes those. */
export const MAX_HEADER_BYTES = 32 * 1024

function describe(code: string | undefined): [status: number, code: ErrorCode, message: string] {
  if (code === 'HPE_HEADER_OVERFLOW') {
    const way = 'Send a long query by POST, as JSON.'
    return [431, 'too_large', `The URL and headers are larger than the limit of ${MAX_HEADER_BYTES} bytes. ${way}`]
  }
  if (code === 'ERR_HTTP_REQUEST_TIMEOUT') return [408, 'timeout', 'The request took too long to arrive.']
  return [400, 'invalid_parameter', 'The request is not valid HTTP. Is everything in its URL percent-encoded?']
}

/** Answers what Node refuses before any route sees it, in the form of every other error. */
export function answerProtocolError(error: NodeJS.ErrnoException, socket: Duplex): void {
  if (socket.writable) {
    const [status, code, message] = describe(error.code)
    const body = JSON.stringify({ error: { code, message } })
    const headers = `connection: close\r\ncontent-type: application/json\r\ncontent-length: ${body.length}`
    socket.write(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${headers}\r\n\r\n${body}`)
  }
  socket.destroy()
}
