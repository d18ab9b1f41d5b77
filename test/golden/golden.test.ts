import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { TYPE_KINDS } from '../../bytecode-spec/codes.ts';
import { decode } from '../../bytecode-spec/decode.ts';
import { OPCODES } from '../../bytecode-spec/opcodes.ts';
import { eachInstruction } from '../../bytecode-spec/program.ts';
import { load } from '../../host/index.ts';
import { runChecked } from '../machine.ts';

// Files of format versions 1 and 2, which every later samvm must run. Never rebuild them; add new ones beside them.
// NAME.sambc came from `samvm build NAME.clls --no-optimize`, and NAME.bare.sambc had `--no-debug` as well.

const pathOf = (name) => new URL(name, import.meta.url);
const FILES = readdirSync(pathOf('.')).filter((name) => name.endsWith('.sambc'));

describe.each(FILES)('%s', (name) => {
  const beside = (ending) => pathOf(name.replace(/\..*/, ending));

  test.each(['interpreter', 'compiled'] as const)('runs on the %s engine', async (engine) => {
    const program = await load(readFileSync(pathOf(name)));
    const options = { engine, args: ['one', 'é'], input: existsSync(beside('.in')) ? readFileSync(beside('.in')) : '' };
    const errorOutput = existsSync(beside('.err')) ? readFileSync(beside('.err'), 'utf8') : '';
    const expected = { output: readFileSync(beside('.out'), 'utf8'), errorOutput, liveBytes: 0 };
    expect(await program.run(options)).toMatchObject(expected);
    expect(await runChecked(program, options)).toMatchObject(expected);
  });
});

test.each([
  ['with', false],
  ['without', true],
])('the files %s debug information use every opcode and kind of type', (_, bare) => {
  const [ops, kinds] = [new Set(), new Set()];
  for (const name of FILES.filter((each) => each.includes('.bare.') === bare)) {
    const { processes, types } = decode(readFileSync(pathOf(name)));
    expect(processes.some((process) => process.name !== '')).toBe(!bare);
    for (const { code } of processes) eachInstruction(code, ({ op }) => ops.add(op));
    for (let type = 0; types.node(type); type += 2) kinds.add(types.node(type).kind);
  }
  expect(ops).toEqual(new Set(Object.keys(OPCODES)));
  expect(kinds).toEqual(new Set(Object.keys(TYPE_KINDS)));
});

test('each file has the version that it was written in', () => {
  const ofVersion = (version) => FILES.filter((name) => decode(readFileSync(pathOf(name))).version === version);
  expect(ofVersion(2)).toEqual(FILES.filter((name) => /^(numbers|collections)\./.test(name)));
  expect([ofVersion(1).length, ofVersion(2).length]).toEqual([6, 4]);
});

test('a run-time error has its position only with debug information', async () => {
  const failure = async (name) =>
    (await load(readFileSync(pathOf(name)))).run({ input: '1 0' }).catch((error) => error.message);
  expect(await failure('values.sambc')).toMatch(/^values\.clls:3:\d+: division by zero$/);
  expect(await failure('values.bare.sambc')).toBe('division by zero');
});
