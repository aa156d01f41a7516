// Compiles the AssemblyScript kernels to dist/kernels/kernels.wasm, unless that is newer than they are.
import { readdirSync, statSync } from 'node:fs'

const SOURCE = 'src/kernels/assembly'
const OUTPUT = 'dist/kernels/kernels.wasm'
/** In instructions. Node 20 inlines nothing in WebAssembly, so the helpers of hot loops are inlined here. */
const INLINED_SIZE = 160

const OPTIONS = `-O3 --noAssert --disableWarning 112 --runtime minimal --use abort= --enable simd,threads
  --importMemory --sharedMemory --initialMemory 32 --maximumMemory 65536`.split(/\s+/)

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0
const inputs = [
  new URL(import.meta.url),
  ...readdirSync(SOURCE, { recursive: true }).map((name) => `${SOURCE}/${name}`),
]

if (inputs.some((path) => modified(path) > modified(OUTPUT))) {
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
  const { error } = await asc.main([`${SOURCE}/index.ts`, '--outFile', OUTPUT, ...OPTIONS, ...names], {
    stderr: process.stderr,
    transforms: [Inliner],
  })
  if (error) process.exit(1)
}
