/** One LZ4 block after its uncompressed length in four bytes. A borrowed result lasts until the next call. */
import { kernels } from '../kernels/kernels.js'
import { Allocation, bytesAt } from '../kernels/memory.js'
import { asBuffer } from './arrays.js'

const LENGTH_BYTES = 4
/** The room that a huge document needed is given back afterwards. */
const KEPT_BYTES = 4 * 1024 * 1024

const input = new Allocation()
const output = new Allocation()

function room(allocation: Allocation, count: number): Buffer {
  if (allocation.capacity > Math.max(count, KEPT_BYTES)) allocation.free()
  return asBuffer(bytesAt(allocation.room(count), count))
}

export function compressBorrowed(bytes: Uint8Array): Buffer {
  room(input, bytes.length).set(bytes)
  const block = room(output, LENGTH_BYTES + bytes.length + Math.ceil(bytes.length / 255) + 16)
  block.writeUInt32LE(bytes.length)
  const count = kernels.compressBlock(input.address, bytes.length, output.address + LENGTH_BYTES)
  return block.subarray(0, LENGTH_BYTES + count)
}

export function uncompressBorrowed(block: Uint8Array): Buffer {
  const copy = room(input, block.length)
  copy.set(block)
  const bytes = room(output, copy.readUInt32LE())
  if (!kernels.uncompressBlock(input.address + LENGTH_BYTES, block.length - LENGTH_BYTES, output.address, bytes.length))
    throw new Error('An LZ4 block is malformed.')
  return bytes
}

export const compress = (bytes: Uint8Array): Buffer => Buffer.copyBytesFrom(compressBorrowed(bytes))
export const uncompress = (block: Uint8Array): Buffer => Buffer.copyBytesFrom(uncompressBorrowed(block))
