import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Node runs the built package as it is, as it does for users.
    server: { deps: { external: [/\/dist\//] } },
  },
})
