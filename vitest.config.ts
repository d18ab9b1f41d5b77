import { defineConfig } from 'vitest/config';

/** These take half as long as all the others together, so they have a command of their own, `npm run test:large`. */
export const LARGE = [
  'test/limits/*.test.ts',
  'test/bytecode/limits.test.ts',
  'test/compiled/scale.test.ts',
  'test/editor/anywhere.test.ts',
  'test/wasi/*.test.ts',
];

/** These watch JavaScript's heap or replace its globals, so each needs a fresh process. */
const APART = ['test/sessions/*.test.ts', 'test/library/hosts.test.ts'];

/** The limits are generous, since no test is about speed and shared machines are slow. */
export const SETTINGS = { maxWorkers: '100%', testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    maxWorkers: SETTINGS.maxWorkers,
    projects: [
      {
        test: {
          ...SETTINGS,
          name: 'together',
          include: ['test/**/*.test.ts'],
          exclude: ['test/browser/**', ...LARGE, ...APART],
          // To load the compiler anew for each file would take longer than most tests do.
          isolate: false,
        },
      },
      { test: { ...SETTINGS, name: 'apart', include: APART } },
    ],
  },
});
