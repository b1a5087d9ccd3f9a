import { defineConfig } from 'vitest/config';

// The tests that need more than Node: npm run test:clients and npm run test:playground.
export default defineConfig({
  test: {
    include: ['test/**/*.external.ts'],
    testTimeout: 300_000,
    hookTimeout: 600_000,
    expect: { poll: { timeout: 60_000 } },
  },
});
