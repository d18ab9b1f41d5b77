import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/browser/**'],
    // The default leaves one core idle, and loads the compiler anew for each file, which takes longer than most tests.
    maxWorkers: '100%',
    isolate: false,
    // Generous, since no test is about speed and shared machines are slow.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
