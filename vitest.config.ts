import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/browser/**'],
    // Generous, since no test is about speed and shared machines are slow.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
