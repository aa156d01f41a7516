// A peer that is busy or collecting garbage cannot watch a clock, so its limits are kept from outside.
import { once } from 'node:events'

const OUT_OF_MEMORY = /out of memory|maximum size exceeded/i

/**
 * A child has `loadSeconds` until it ends or says that its index is open, and from then `answerSeconds`.
 * Returns, once it has ended, the limit that it passed, if any.
 */
export async function enforce({ loadSeconds, answerSeconds, heapMb }, child) {
  let failure
  let timer
  function allow(seconds, task) {
    clearTimeout(timer)
    timer = setTimeout(() => {
      failure = `did not ${task} in the ${seconds} s allowed`
      child.kill('SIGKILL')
    }, 1000 * seconds)
  }
  allow(loadSeconds, 'load')
  child.once('message', () => allow(answerSeconds, 'finish answering'))
  let errors = ''
  child.stderr.on('data', (text) => {
    errors += text
  })
  const [status] = await once(child, 'close')
  clearTimeout(timer)
  if (status !== 0 && OUT_OF_MEMORY.test(errors)) return `ran out of memory with a heap of ${heapMb} MB`
  process.stderr.write(errors)
  return failure
}
