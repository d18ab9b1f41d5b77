import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';

test('the files of the frontend import each other in no circle, not even for types', () => {
  const files = readdirSync('frontend', { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.ts'));
  const imports = new Map(
    files.map((file) => {
      const found = readFileSync(join('frontend', file), 'utf8').matchAll(/ from '(\.[^']+)';/g);
      return [file, [...found].map(([, path]) => join(dirname(file), path))];
    }),
  );
  expect(imports.get(join('check', 'processes.ts'))).toContain(join('check', 'scope.ts'));
  // Taking away the files that import none of those that are left must take away all.
  for (let before = Infinity; imports.size < before; ) {
    before = imports.size;
    for (const [file, needed] of imports) if (!needed.some((other) => imports.has(other))) imports.delete(file);
  }
  expect([...imports.keys()]).toEqual([]);
});
