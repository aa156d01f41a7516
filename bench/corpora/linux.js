// The Linux source tree, twenty lines a document, up to a fixed amount of text.
import { spawn } from 'node:child_process'
import { requireDebianPackages } from '../lib/requirements.js'
import { plainText } from './plain-text.js'
import { tarFiles } from './tar.js'

const ARCHIVE = '/usr/src/linux-source-6.1.tar.xz'
const TEXT_BYTES = 400_000_000
const LINES_A_DOCUMENT = 20

function* passages(content) {
  const lines = content.toString('latin1').split('\n')
  for (let at = 0; at < lines.length; at += LINES_A_DOCUMENT) {
    const body = plainText(lines.slice(at, at + LINES_A_DOCUMENT).join(' '))
    if (body) yield body
  }
}

export async function* linux() {
  requireDebianPackages({ 'linux-source-6.1': ARCHIVE, 'xz-utils': 'xz' })
  const xz = spawn('xz', ['--decompress', '--stdout', ARCHIVE], { stdio: ['ignore', 'pipe', 'inherit'] })
  let left = TEXT_BYTES
  try {
    for await (const { name, content } of tarFiles(xz.stdout)) {
      if (name.includes('asic_reg')) continue // Generated register tables.
      const path = name.slice(name.indexOf('/') + 1)
      const title = plainText(path)
      for (const body of passages(content)) {
        yield { title, body }
        left -= body.length + path.length
      }
      if (left <= 0) return
    }
  } finally {
    xz.kill()
    xz.stdout.destroy()
  }
}
