/** What all of an index's files have in common: a header with the format version, and checksums. */
import { dirname } from 'node:path'
import { crc32 } from 'node:zlib'
import { HalfwordError } from '../errors.js'
import { type Disk, type DiskFile, isMissing } from './disk.js'

export const FORMAT_VERSION = 1
/** The unit a disk writes whole or not at all. No write touches a sector that holds committed bytes. */
export const SECTOR = 512
export const HEADER_BYTES = 24
const MAGIC = 'HALFWORD'

export type FileKind = 'MANI' | 'POST' | 'DOCS' | 'REDO'

export const sectorCeiling = (offset: number): number => Math.ceil(offset / SECTOR) * SECTOR
export const sectorFloor = (offset: number): number => offset - (offset % SECTOR)

export function damaged(path: string, what: string): HalfwordError {
  const remedy = /postings-\d+$/.test(path)
    ? 'Run "halfword check --repair" to rebuild it from the stored documents.'
    : 'Restore the index from a backup.'
  return new HalfwordError('damaged', `${path} is damaged: ${what}. ${remedy}`)
}

/** `value` is a number whose meaning depends on the kind of file. */
export function encodeHeader(kind: FileKind, value: number): Buffer {
  const header = Buffer.alloc(HEADER_BYTES)
  header.write(MAGIC + kind, 'latin1')
  header.writeUInt32LE(FORMAT_VERSION, 12)
  header.writeUInt32LE(value, 16)
  header.writeUInt32LE(crc32(header.subarray(0, 20)), 20)
  return header
}

export function decodeHeader(bytes: Buffer, kind: FileKind, path: string): number {
  if (bytes.length < HEADER_BYTES || bytes.readUInt32LE(20) !== crc32(bytes.subarray(0, 20))) {
    throw damaged(path, 'its header fails its checksum')
  }
  const format = bytes.readUInt32LE(12)
  if (format > FORMAT_VERSION) {
    const message = `${path} has format ${format}, and this Halfword reads up to ${FORMAT_VERSION}. Upgrade Halfword.`
    throw new HalfwordError('newer_format', message)
  }
  if (bytes.toString('latin1', 0, 12) !== MAGIC + kind) throw damaged(path, 'it is another kind of file')
  return bytes.readUInt32LE(16)
}

/** Opens a file that the manifest names. */
export function openExisting(disk: Disk, path: string, mode: 'read' | 'write'): DiskFile {
  try {
    return disk.open(path, mode)
  } catch (error) {
    throw isMissing(error) ? damaged(path, 'it is missing') : error
  }
}

export function fileSize(disk: Disk, path: string): number {
  const file = openExisting(disk, path, 'read')
  try {
    return file.size()
  } finally {
    file.close()
  }
}

export function readWhole(disk: Disk, path: string): Buffer {
  const file = openExisting(disk, path, 'read')
  try {
    const bytes = Buffer.allocUnsafe(file.size())
    return bytes.subarray(0, file.read(bytes, 0))
  } finally {
    file.close()
  }
}

/** Durably puts `bytes` at `path`. A crash leaves the old file or the new one. */
export async function replaceFile(disk: Disk, path: string, bytes: Uint8Array): Promise<void> {
  const file = disk.open(`${path}.new`, 'create')
  try {
    await file.write(bytes, 0)
    await file.sync()
  } finally {
    file.close()
  }
  await disk.rename(`${path}.new`, path)
  await disk.syncDirectory(dirname(path))
}

export async function makeDurableDirectory(disk: Disk, path: string): Promise<void> {
  await disk.makeDirectory(path)
  await disk.syncDirectory(dirname(path))
}
