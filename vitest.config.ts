import { defineConfig } from 'vitest/config';

/** These take half as long as all the others together, so they have a command of their own, `npm run test:large`. */
export const LARGE = [
  'test/limits/*.test.ts',
  'test/bytecode/limits.test.ts',
  'test/compiled/scale.test.ts',
  'test/wasi/*.test.ts',
];

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/browser/**', ...LARGE],
    // The default leaves one core idle, and loads the compiler anew for each file, which takes longer than most tests.
    maxWorkers: '100%',
    isolate: false,
    // Generous, since no test is about speed and shared machines are slow.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
