/**
 * The redo log. A frame is one group commit and starts on a sector. Once a frame is synced, a seal
 * (an empty frame) is written after it, so a bad frame with anything valid behind it is damage,
 * while one with nothing behind it is a write that a crash tore and nobody was told of.
 */
import { randomInt } from 'node:crypto'
import { join } from 'node:path'
import { crc32 } from 'node:zlib'
import { decodeRecords, encodeRecords, type LogRecord } from '../codec/log-record.js'
import type { Disk, DiskFile } from './disk.js'
import {
  damaged,
  decodeHeader,
  encodeHeader,
  openExisting,
  readWhole,
  replaceFile,
  SECTOR,
  sectorCeiling,
} from './files.js'

const FRAME_HEADER = 12
/** Syncing into space that is already written needs no metadata commit, which would double its cost. */
const ZEROS = new Uint8Array(256 * 1024)

export const logName = (number: number): string => `log-${number}`

export interface LogPosition {
  number: number
  /** Random for each log and mixed into its frame headers, so no document can pass for one. */
  salt: number
  /** Where the next frame goes. */
  end: number
}

const headerChecksum = (bytes: Buffer, salt: number, offset: number): number =>
  crc32(bytes.subarray(0, 8), (salt ^ (offset / SECTOR)) >>> 0)

function encodeFrame(payload: Uint8Array, { salt, end }: LogPosition): Buffer {
  const frame = Buffer.allocUnsafe(sectorCeiling(FRAME_HEADER + payload.length)).fill(0, FRAME_HEADER + payload.length)
  frame.writeUInt32LE(payload.length, 0)
  frame.writeUInt32LE(payload.length > 0 ? crc32(payload) : 0, 4)
  frame.writeUInt32LE(headerChecksum(frame, salt, end), 8)
  frame.set(payload, FRAME_HEADER)
  return frame
}

function readLog(disk: Disk, directory: string, number: number, records: LogRecord[]): LogPosition {
  const path = join(directory, logName(number))
  const bytes = readWhole(disk, path)
  const salt = decodeHeader(bytes, 'REDO', path)
  const startsFrame = (at: number): boolean =>
    at + FRAME_HEADER <= bytes.length && bytes.readUInt32LE(at + 8) === headerChecksum(bytes.subarray(at), salt, at)
  let end = SECTOR
  while (startsFrame(end)) {
    const length = bytes.readUInt32LE(end)
    if (length === 0) return { number, salt, end }
    const payload = bytes.subarray(end + FRAME_HEADER, end + FRAME_HEADER + length)
    if (payload.length < length || crc32(payload) !== bytes.readUInt32LE(end + 4)) break
    for (const record of decodeRecords(payload)) records.push(record)
    end += sectorCeiling(FRAME_HEADER + length)
  }
  for (let later = end + SECTOR; later < bytes.length; later += SECTOR) {
    if (startsFrame(later)) throw damaged(path, `the write at offset ${end} fails its checksum`)
  }
  return { number, salt, end }
}

/** The writes after `version`, from log `first` on, and where the last log ends. */
export function readLogs(
  disk: Disk,
  directory: string,
  first: number,
  version: number,
): { records: LogRecord[]; position: LogPosition } {
  const last = Math.max(first, ...disk.list(directory).map((name) => Number(/^log-(\d+)$/.exec(name)?.[1] ?? 0)))
  const records: LogRecord[] = []
  for (let number = first; ; number++) {
    const known = records.length
    const position = readLog(disk, directory, number, records)
    if (records.length > known && records[known].version !== version + known + 1) {
      throw damaged(join(directory, logName(Math.max(first, number - 1))), `version ${version + known + 1} is missing`)
    }
    if (number === last) return { records, position }
  }
}

export class Log {
  readonly position: LogPosition
  private readonly file: DiskFile
  private size: number
  /** The end of the log may hold a refused frame, or frames that no sync has covered. */
  private unsettled: boolean

  constructor(disk: Disk, directory: string, position: LogPosition, unsettled: boolean) {
    this.position = position
    this.file = openExisting(disk, join(directory, logName(position.number)), 'write')
    this.size = this.file.size()
    this.unsettled = unsettled
  }

  static async create(disk: Disk, directory: string, number: number): Promise<LogPosition> {
    const salt = randomInt(2 ** 32)
    await replaceFile(disk, join(directory, logName(number)), Buffer.concat([encodeHeader('REDO', salt)], SECTOR))
    return { number, salt, end: SECTOR }
  }

  /** Resolves once the records are durable. If it rejects, the next append takes their place. */
  async append(records: LogRecord[]): Promise<void> {
    await this.settle()
    const frame = encodeFrame(encodeRecords(records), this.position)
    const end = this.position.end + frame.length
    try {
      await this.file.write(frame, this.position.end)
      if (end + SECTOR > this.size) await this.extend(end, frame.length)
      await this.file.sync()
    } catch (error) {
      this.unsettled = true
      await this.settle().catch(() => {})
      throw error
    }
    this.position.end = end
    // The write is durable; a missing seal only makes later damage to it harder to tell.
    await this.seal().catch(() => {})
  }

  /** Makes the log durably end where it is known to. Due before anything is built on that. */
  async settle(): Promise<void> {
    if (!this.unsettled) return
    // Frames first: a durable seal must never follow a frame that is not.
    await this.file.sync()
    await this.seal()
    await this.file.sync()
    this.unsettled = false
  }

  close(): void {
    this.file.close()
  }

  private async extend(end: number, frameBytes: number): Promise<void> {
    const zeros = frameBytes * 8 < ZEROS.length ? ZEROS : ZEROS.subarray(0, SECTOR)
    await this.file.write(zeros, end)
    this.size = end + zeros.length
  }

  private seal(): Promise<void> {
    return this.file.write(encodeFrame(new Uint8Array(0), this.position), this.position.end)
  }
}
