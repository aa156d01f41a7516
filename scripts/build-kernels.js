// Compiles the AssemblyScript kernels to dist/kernels/kernels.wasm, unless that is newer than they are.
import { readdirSync, realpathSync, statSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

const SOURCE = 'src/kernels/assembly'
const OUTPUT = 'dist/kernels/kernels.wasm'
/** In instructions. Node 20 inlines nothing in WebAssembly, so the helpers of hot loops are inlined here. */
const INLINED_SIZE = 160

const OPTIONS = `-O3 --noAssert --disableWarning 112 --runtime minimal --use abort= --enable simd,threads
  --importMemory --sharedMemory --initialMemory 32 --maximumMemory 65536`.split(/\s+/)

/** Returns whether it compiled. The benchmark builds its own entry with this, to get the same optimisations. */
export async function compile(entry, output) {
  const { default: asc } = await import('assemblyscript/asc')
  class Inliner {
    afterCompile(module) {
      this.binaryen.setOptimizeLevel(3)
      this.binaryen.setFlexibleInlineMaxSize(INLINED_SIZE)
      this.binaryen.setAllowInliningFunctionsWithLoops(true)
      module.runPasses(['remove-unused-module-elements', 'vacuum', 'simplify-locals', 'inlining-optimizing'])
    }
  }
  const names = process.env.HALFWORD_DEBUG ? ['--debug'] : []
  const { error } = await asc.main([entry, '--outFile', output, ...OPTIONS, ...names], {
    stderr: process.stderr,
    transforms: [Inliner],
  })
  return !error
}

function isStale() {
  const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0
  const sources = readdirSync(SOURCE, { recursive: true }).map((name) => `${SOURCE}/${name}`)
  return [new URL(import.meta.url), ...sources].some((path) => modified(path) > modified(OUTPUT))
}

const isCommand = realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)
if (isCommand && isStale() && !(await compile(`${SOURCE}/index.ts`, OUTPUT))) process.exit(1)
