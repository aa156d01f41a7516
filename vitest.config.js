import { availableParallelism } from 'node:os'
import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Vitest would leave a core unused, which is half of a small machine.
    maxWorkers: Math.min(4, availableParallelism()),
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Node runs the built package as it is, as it does for users.
    server: { deps: { external: [/\/dist\//] } },
  },
})
