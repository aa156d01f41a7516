// Bundles each worker's compiled modules into one file. A thread takes longer to find seventy modules than to run them.
import { build } from 'esbuild'

await build({
  entryPoints: { build: 'dist/build/worker.js', query: 'dist/engine/query-worker.js' },
  outdir: 'dist/workers',
  bundle: true,
  platform: 'node',
  format: 'esm',
  packages: 'external',
})
