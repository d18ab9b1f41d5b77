import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { folder, SAMVM, success, WINDOWS } from '../cli/samvm.ts';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const cwd = mkdtempSync(join(tmpdir(), 'samvm-'));
const RUNNER = ['--no-warnings', here('run.mjs')];
const LIMIT = ['--max-memory', '64M'];

function node(args, input = '') {
  const options = { cwd, input, encoding: 'utf8', timeout: 100_000, maxBuffer: 2 ** 26 } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
  return { status, stdout, stderr };
}

function start() {
  const child = spawn(process.execPath, [...RUNNER, 'modes.wasm'], { cwd });
  onTestFinished(() => void child.kill('SIGKILL'));
  return { child, nextOutput: async () => String((await once(child.stdout, 'data'))[0]) };
}

beforeAll(() => {
  cpSync(here('modes.clls'), join(cwd, 'modes.clls'));
  expect(node([SAMVM, 'build', 'modes.clls'])).toEqual(success(''));
  expect(node([SAMVM, 'build', 'modes.sambc', '--target', 'wasm', ...LIMIT])).toEqual(success(''));
});
afterAll(() => rmSync(cwd, { recursive: true, force: true }));

test('the module is a command that imports only WASI', () => {
  const module = new WebAssembly.Module(readFileSync(join(cwd, 'modes.wasm')));
  const exported = WebAssembly.Module.exports(module).map(({ name }) => name);
  expect(exported.sort()).toEqual(['_start', 'memory']);
  const imported = WebAssembly.Module.imports(module).map((entry) => entry.module);
  expect([...new Set(imported)]).toEqual(['wasi_snapshot_preview1']);
});

const lines = Array.from({ length: 30_000 }, (_, at) => `línea ${30_000 - at}\n`).join('');

test.each([
  ['input and output', '0 4', '25\n'],
  ['recursion a million deep', '1 1000000', '1000000\n'],
  ['more output than a pipe holds', '2 30000', lines],
  ['more input than one read takes', `3 0\r\n${lines}end`, `[]\n${lines.replace(/.+/g, '[$&]')}`],
  ['sleepers', '4 0', 'now\nearly\nlate\n'],
  ['threads that are pre-empted', '5 0', 'seen\n'],
])('%s', (_, input, output) => {
  expect(node([...RUNNER, 'modes.wasm'], input)).toEqual(success(`? ${output}again\nagain\n`));
});

test('values, arguments and standard error', () => {
  expect(node([...RUNNER, 'modes.wasm', 'a b', '', 'é'], '8 0\n0.1 1e21 .1 \n')).toEqual({
    status: 0,
    stdout: '? ["0.1": 0.2, "1e+21": 1e+21]\n-0.852201\nagain\nagain\n',
    stderr: '["a b", "", "é"]\n',
  });
  expect(node([...RUNNER, 'modes.wasm'], '8 0').stderr).toBe('[]\n');
});

test.each([
  ['division by zero', '0 0'],
  ['the input has ended', '0'],
  ['expected a float in the input, but found "1,5"', '8 0 1,5'],
  ['index -3 is out of range: the length is 2', '9 0 éé'],
  ['the slice from 2 to 1 is out of range: the length is 4', '9 1 abc'],
  ['the map has no key (" é\\"\\\\\\u{202e}", 2)', '9 2 é"\\\u202e'],
  ['an array of 100000000 elements: the limit is 67108864 bytes', '9 3'],
  [':  "my"\twords\n', '9 4 "my"\twords'],
  ['`fail` was reached', '9 4'],
  ['out of memory: the limit is 67108864 bytes', '1 100000000'],
  ['found "é\\"\\\\\\u{1b}\\u{202e}\\u{e0001}😀"', 'é"\\\x1b\u202e\u{e0001}😀'],
  ['not UTF-8', Buffer.from('3 0\n\xe9t\xe0\x80\xed\xa0\x80\xf4\x90\xf0\x8f\xc0\xff\xe2\x82a\t\xf0\x9f\x98', 'latin1')],
])('fails as samvm run does: %s', (words, input) => {
  const result = node([...RUNNER, 'modes.wasm'], input);
  expect(result).toMatchObject({ status: 3, stderr: expect.stringContaining(words) });
  expect(result).toEqual(node([SAMVM, 'run', 'modes.sambc', '--engine', 'compiled', ...LIMIT], input));
});

test.each([
  ['a long computation', '6 0\n', 'spinning\n'],
  ['a sleep', '7 0\n', 'sleeping\n'],
])('output is not held back by a read, nor by %s', async (_, input, output) => {
  const { child, nextOutput } = start();
  expect(await nextOutput()).toBe('? ');
  child.stdin.write(input);
  expect(await nextOutput()).toBe(output);
});

test.skipIf(WINDOWS)('a closed pipe ends it quietly', async () => {
  const { child, nextOutput } = start();
  await nextOutput();
  child.stdout.destroy();
  child.stdin.write('2 2000000000\n');
  expect(await once(child, 'close')).toEqual([0, null]);
});

test('the entry and the limit of steps are fixed, and positions can be left out', () => {
  const flags = '--target wasm --entry spin --max-steps 1M --no-debug --no-optimize -o spin.wasm'.split(' ');
  expect(node([SAMVM, 'build', 'modes.clls', ...flags])).toEqual(success(''));
  const stderr = 'error: out of steps: the limit is 1000000\n';
  expect(node([...RUNNER, 'spin.wasm'])).toEqual({ status: 3, stdout: '', stderr });
});

test('without Binaryen it says what to install', () => {
  cpSync(dirname(SAMVM), join(cwd, 'alone'), { recursive: true, filter: (path) => !path.endsWith('types') });
  const result = node(['--no-global-search-paths', 'alone/samvm.cjs', 'build', 'modes.clls', '--target', 'wasm']);
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining('`npm install binaryen`') });
});

test.each([
  ['--target exe', '--target must be one of sambc, wasm'],
  ['--max-steps 5', '--max-steps needs --target wasm'],
])('build refuses %s', (flags, words) => {
  const { samvm, list } = folder({ 'a.clls': '();;' });
  expect(samvm(`build a.clls ${flags}`)).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
  expect(list()).toEqual(['a.clls']);
});
