import binaryen from 'binaryen';
import { expect, test } from 'vitest';
import { INSTRUCTIONS } from '../../engines/interpreter/instructions.ts';
import { RELEASE } from '../../host/run/builds.ts';

// AssemblyScript compiles a switch to a chain of comparisons, which becomes a table only while its cases are dense.
test.each(['single', 'shared'] as const)('the %s release build dispatches through one br_table', async (which) => {
  const module = binaryen.readBinary(await RELEASE.bytes(which === 'shared'));
  const tables = module.emitText().match(/br_table( \$\S+)+/g) ?? [];
  module.dispose();
  const targets = tables.map((table) => table.split(' ').length - 1);
  expect(Math.max(0, ...targets)).toBeGreaterThanOrEqual(Object.keys(INSTRUCTIONS).length);
});
