import { defineConfig } from 'vitest/config';

// Installing from a git URL builds the package from nothing, so these files are named to stay out of `npm test`.
export default defineConfig({
  test: {
    include: ['test/package/*.slow.ts'],
    globalSetup: 'test/package/pack.ts',
    testTimeout: 900_000,
    hookTimeout: 900_000,
  },
});
