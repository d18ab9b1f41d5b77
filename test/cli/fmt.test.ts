import { chmodSync, lstatSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { folder, SAMVM, success, WINDOWS } from './samvm.ts';

const UNTIDY = 'proc main( ){println( "é" );()};;';
const TIDY = 'proc main() { println("é"); () };;\n';
const BROKEN = 'proc main( ){println( };;';

test('formats files and the programs in folders, and touches nothing else', () => {
  const formatted = ['named.txt', 'my é/a.clls', 'my é/deep/b.clls'];
  const passedOver = ['c.clls', 'my é/notes.txt', 'my é/.git/d.clls', 'my é/node_modules/e.clls'];
  const files = Object.fromEntries([...formatted, ...passedOver].map((name) => [name, UNTIDY]));
  const { samvm, read, cwd } = folder({ ...files, 'my é/tidy.clls': TIDY });
  const { ino, mtimeMs } = statSync(join(cwd, 'my é/tidy.clls'));
  expect(samvm(['fmt', 'named.txt', 'my é'])).toEqual(success(''));
  for (const name of formatted) expect(String(read(name))).toBe(TIDY);
  for (const name of passedOver) expect(String(read(name))).toBe(UNTIDY);
  expect(statSync(join(cwd, 'my é/tidy.clls'))).toMatchObject({ ino, mtimeMs });
});

test('--check names the files that would change, and changes none', () => {
  const { samvm, read } = folder({ 'a.clls': UNTIDY, 'b.clls': TIDY, 'c.clls': UNTIDY });
  expect(samvm('fmt --check .')).toEqual({ status: 1, stdout: 'a.clls\nc.clls\n', stderr: '' });
  expect(String(read('a.clls'))).toBe(UNTIDY);
  expect(samvm('fmt --check b.clls -', TIDY)).toEqual(success(''));
});

test('- is standard input and output', () => {
  const { samvm } = folder();
  expect(samvm('fmt -', UNTIDY)).toEqual(success(TIDY));
  expect(samvm('fmt -', BROKEN)).toEqual({ status: 1, stdout: '', stderr: expect.stringContaining('<stdin>:1:23') });
});

test('a file with a syntax error stays, and the others are formatted', () => {
  const { samvm, read, list } = folder({ 'a.clls': BROKEN, 'b.clls': UNTIDY });
  expect(samvm('fmt .')).toEqual({ status: 1, stdout: '', stderr: expect.stringContaining('a.clls:1:23') });
  expect([String(read('a.clls')), String(read('b.clls')), list()]).toEqual([BROKEN, TIDY, ['a.clls', 'b.clls']]);
});

test('a path that is missing or is bytecode is wrong usage', () => {
  const { samvm, read } = folder({ 'a.sambc': '\0SAM', 'b.clls': UNTIDY });
  const stderr =
    'error: cannot read none: there is no such file or folder\nerror: a.sambc is bytecode; only source can be formatted\n';
  expect(samvm('fmt none a.sambc b.clls')).toEqual({ status: 2, stdout: '', stderr });
  expect(String(read('b.clls'))).toBe(TIDY);
  expect(samvm('fmt')).toMatchObject({ status: 2, stderr: expect.stringContaining('needs a file') });
});

test.skipIf(WINDOWS)('a file keeps its mode and its links, and a link in a folder is not followed', () => {
  const { samvm, read, cwd } = folder({ 'a.clls': UNTIDY, 'in/b.clls': TIDY });
  chmodSync(join(cwd, 'a.clls'), 0o640);
  symlinkSync('../a.clls', join(cwd, 'in/link.clls'));
  symlinkSync('..', join(cwd, 'in/loop'));
  expect(samvm('fmt --check in')).toEqual(success(''));
  expect(samvm('fmt in/link.clls')).toEqual(success(''));
  expect(String(read('a.clls'))).toBe(TIDY);
  expect(statSync(join(cwd, 'a.clls')).mode & 0o777).toBe(0o640);
  expect(lstatSync(join(cwd, 'in/link.clls')).isSymbolicLink()).toBe(true);
});

test.skipIf(WINDOWS)('a write that fails leaves the file as it was', () => {
  const text = `${'wait x;'.repeat(1000)}();;`;
  const { shell, read, list } = folder({ 'a.clls': text });
  const stderr = expect.stringContaining('cannot write a.clls');
  expect(shell('ulimit -f 1; samvm fmt a.clls')).toEqual({ status: 2, stdout: '', stderr });
  expect([String(read('a.clls')), list()]).toEqual([text, ['a.clls']]);
});

test('the formatter is not in the bundle that every command loads', () => {
  const hasFormatter = (name) => readFileSync(join(dirname(SAMVM), name), 'utf8').includes('line-suffix');
  expect(['run.js', 'cli.js', 'index.js', 'runtime.js', 'tools.cjs'].filter(hasFormatter)).toEqual(['tools.cjs']);
});
