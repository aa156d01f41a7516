// A disk in memory that can fail at any step, and that forgets or tears what was not synced when the power goes.
import { basename, dirname } from 'node:path'

const SECTOR = 512

const systemError = (code, syscall) =>
  Object.assign(new Error(`${code}: simulated failure, ${syscall}`), { code, syscall })

function overwritten(content, bytes, position) {
  const result = position + bytes.length > content.length ? Buffer.concat([content], position + bytes.length) : content
  result.set(bytes, position)
  return result
}

class File {
  content = Buffer.alloc(0)
  durable = Buffer.alloc(0)
  pending = []

  /** Each unsynced sector arrives, does not, or is left as garbage, whatever became of the others. */
  afterPowerLoss(chance) {
    let content = Buffer.from(this.durable)
    for (const { bytes, position, size } of chance ? this.pending : []) {
      if (size !== undefined && chance.odds(0.5)) content = content.subarray(0, size)
      for (let start = position - (position % SECTOR); bytes && start < position + bytes.length; start += SECTOR) {
        const from = Math.max(start, position)
        if (chance.odds(0.6))
          content = overwritten(content, bytes.subarray(from - position, start + SECTOR - position), from)
        else if (chance.odds(0.3)) content = overwritten(content, Buffer.alloc(SECTOR, chance.int(1, 255)), start)
      }
    }
    return Object.assign(new File(), { content, durable: Buffer.from(content) })
  }
}

class Directory {
  entries = new Map()
  durable = new Map()
  /** The entries after each change since the last sync. */
  pending = []

  change(edit) {
    edit(this.entries)
    this.pending.push(new Map(this.entries))
  }

  afterPowerLoss(chance) {
    const survivor = new Directory()
    for (const [name, node] of chance ? chance.pick([this.durable, ...this.pending]) : this.durable)
      survivor.entries.set(name, node.afterPowerLoss(chance))
    survivor.durable = new Map(survivor.entries)
    return survivor
  }
}

export class SimulatedDisk {
  /** Writes, syncs, renames and the like so far. */
  steps = 0
  /** The paths that were read, an entry for each read. */
  reads = []
  /** Given the step's number and its name, returns an error code to fail it with. */
  fault = () => undefined

  /** `root` stands for the data directory. */
  constructor(root, tree = new Directory()) {
    this.root = root
    this.tree = tree
  }

  /** What a restart finds. Without `chance`, all that was not synced is gone. */
  afterPowerLoss(chance) {
    return new SimulatedDisk(this.root, this.tree.afterPowerLoss(chance))
  }

  find(path) {
    return path === this.root
      ? this.tree
      : path.startsWith(this.root)
        ? this.find(dirname(path))?.entries?.get(basename(path))
        : undefined
  }

  step(syscall, halfDone = () => {}) {
    const code = this.fault(++this.steps, syscall)
    if (!code) return
    halfDone()
    throw systemError(code, syscall)
  }

  open(path, mode) {
    if (mode === 'create') {
      this.step('open')
      this.find(dirname(path)).change((entries) => entries.set(basename(path), new File()))
    }
    const file = this.find(path)
    if (!file) throw systemError('ENOENT', 'open')
    const put = (bytes, position) => {
      file.content = overwritten(file.content, bytes, position)
      file.pending.push({ bytes: Buffer.from(bytes), position })
    }
    return {
      size: () => file.content.length,
      read: (into, position) => {
        this.reads.push(path)
        return position < file.content.length ? file.content.copy(into, 0, position, position + into.length) : 0
      },
      write: async (bytes, position) => {
        this.step('write', () => put(bytes.subarray(0, bytes.length >>> 1), position))
        put(bytes, position)
      },
      truncate: async (size) => {
        this.step('truncate')
        file.content = Buffer.from(file.content.subarray(0, size))
        file.pending.push({ size })
      },
      // As on Linux, what a failed sync covered stays readable, and no later sync makes it durable.
      sync: async () => {
        this.step('sync', () => this.fault(this.steps + 1, 'sync') || file.pending.splice(0))
        for (const { bytes, position, size } of file.pending.splice(0))
          file.durable = bytes
            ? overwritten(file.durable, bytes, position)
            : Buffer.from(file.durable.subarray(0, size))
      },
      close() {},
    }
  }

  list(path) {
    return [...(this.find(path)?.entries?.keys() ?? [])]
  }

  async makeDirectory(path) {
    this.step('mkdir')
    if (!this.find(path)) this.find(dirname(path)).change((entries) => entries.set(basename(path), new Directory()))
  }

  async rename(from, to) {
    this.step('rename')
    this.find(dirname(from)).change((entries) =>
      entries.set(basename(to), entries.get(basename(from))).delete(basename(from)),
    )
  }

  async remove(path) {
    this.step('remove')
    this.find(dirname(path))?.change((entries) => entries.delete(basename(path)))
  }

  async syncDirectory(path) {
    this.step('syncDirectory')
    const directory = this.find(path)
    directory.durable = new Map(directory.entries)
    directory.pending = []
  }
}
