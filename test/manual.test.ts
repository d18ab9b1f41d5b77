import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { LIMITS } from '../bytecode-spec/limits.ts';
import { SOURCE_LIMITS } from '../frontend/limits.ts';
import { compile, formatDiagnostic } from '../host/index.ts';
import { build, MODES, runChecked } from './machine.ts';

const manual = readFileSync('docs/language.md', 'utf8');

/** Each program, with the `input`, `output` and `error` blocks that follow it. */
const snippets: { line: number; blocks: Record<string, string> }[] = [];
for (const { 1: kind, 2: text, index } of manual.matchAll(/^```(\w*)\n(.*?)^```$/gms)) {
  if (kind === 'clls') snippets.push({ line: manual.slice(0, index).split('\n').length, blocks: {} });
  snippets[snippets.length - 1].blocks[kind] = text;
}

test.each(snippets)('the snippet at line $line does what the manual shows', async ({ blocks }) => {
  const { clls, input, output, error, ...unknown } = blocks;
  expect(unknown).toEqual({});
  const { diagnostics } = await compile(clls, { file: 'try.clls' });
  expect(diagnostics.map(formatDiagnostic).join('\n')).toBe(error ?? '');
  for (const { engine, optimize } of error ? [] : MODES) {
    expect(await runChecked(await build(clls, { optimize }), { engine, input })).toMatchObject({
      output,
      liveBytes: 0,
    });
  }
});

test("the manual's limits are the compiler's", () => {
  const stated = [...manual.slice(manual.indexOf('## Limits')).matchAll(/\| ([\d,]+) +\|$/gm)];
  const { bytes, nesting, includes, instructions, checkerSteps, errors } = SOURCE_LIMITS;
  const { registers, nameLength, types, typeSteps } = LIMITS;
  expect(stated.map(([, number]) => Number(number.replaceAll(',', '')))).toEqual([
    ...[bytes, nesting, includes, registers, nameLength, instructions],
    ...[types, typeSteps, checkerSteps, errors],
  ]);
});
