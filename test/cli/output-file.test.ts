import { chmodSync, chownSync, linkSync, lstatSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folder, success, WINDOWS } from './samvm.ts';

const FILES = { 'a.clls': 'include "lib/b.clls";; b();;', 'lib/b.clls': 'proc b() { println("é"); () };;', old: 'old' };

test.each(['build', 'types'])('%s refuses to overwrite an included file, by any name', (command) => {
  const { samvm, read, cwd } = folder(FILES);
  linkSync(join(cwd, 'lib/b.clls'), join(cwd, 'alias'));
  for (const name of ['lib/b.clls', 'alias']) {
    const stderr = expect.stringMatching(/cannot write .*: it is the input file/);
    expect(samvm(`${command} a.clls -o ${name}`)).toEqual({ status: 2, stdout: '', stderr });
  }
  expect(String(read('lib/b.clls'))).toBe(FILES['lib/b.clls']);
});

describe.skipIf(WINDOWS)('-o', () => {
  test.each(['/dev/stdout >>', '/dev/stderr 2>>', '/dev/fd/9 9>>'])('%s appends', (redirection) => {
    const { shell, read } = folder(FILES);
    expect(shell(`samvm types a.clls -o ${redirection} old`)).toEqual(success(''));
    expect(String(read('old'))).toMatch(/^old\/\/ Written by/);
  });

  test.runIf(process.platform === 'linux')("does not write to one of Node's own descriptors", () => {
    const { samvm, shell } = folder(FILES);
    for (const name of ['/dev/fd/3', '/dev/fd/7']) {
      const stderr = `error: cannot write ${name}: it is not open for writing\n`;
      expect(samvm(`build a.clls -o ${name}`)).toEqual({ status: 2, stdout: '', stderr });
    }
    expect(shell('samvm types a.clls -o /dev/fd/7 7>&1 | cat').stdout).toMatch(/^\/\/ Written by/);
  });

  test('keeps the mode and the owner of a file', () => {
    const { samvm, cwd } = folder(FILES);
    const file = join(cwd, 'old');
    chmodSync(file, 0o751);
    if (process.geteuid?.() === 0) chownSync(file, 12345, 54321);
    const { mode, uid, gid } = statSync(file);
    samvm('build a.clls -o old');
    expect(statSync(file)).toMatchObject({ mode, uid, gid });
    expect(samvm('run old')).toEqual(success('é\n'));
  });

  test.each(['old', 'new'])('writes through a symbolic link to the file %s', (target) => {
    const { samvm, cwd } = folder(FILES);
    symlinkSync(`../${target}`, join(cwd, 'lib/link'));
    samvm('build a.clls -o lib/link');
    expect(lstatSync(join(cwd, 'lib/link')).isSymbolicLink()).toBe(true);
    expect(samvm(`run ${target}`)).toEqual(success('é\n'));
  });

  test.each([1, 5000])('keeps the hard links of a file of %i bytes', (size) => {
    const { samvm, cwd } = folder({ ...FILES, old: 'x'.repeat(size) });
    linkSync(join(cwd, 'old'), join(cwd, 'other'));
    samvm('build a.clls -o old');
    expect(samvm('run other')).toEqual(success('é\n'));
  });

  test('leaves a file with hard links as it was when a write fails half way', () => {
    const { shell, read } = folder({ 'big.clls': `print("${'a'.repeat(9000)}"); ();;`, old: 'old' });
    expect(shell('ln old other; ulimit -f 2; samvm build big.clls -o old').status).toBe(2);
    expect(String(read('other'))).toBe('old');
  });
});

test.skipIf(WINDOWS)("a Windows console gets its text through Node's stream, before the process exits", () => {
  const pretence = `
    Object.defineProperty(process, 'platform', { value: 'win32' });
    const write = (text, _, done) => setTimeout(() => done(require('node:fs').appendFileSync('screen', text)), 10);
    const screen = Object.assign(new (require('node:stream').Writable)({ write }), { isTTY: true });
    Object.defineProperty(process, 'stdout', { value: screen });`;
  const { shell, read } = folder({ ...FILES, 'windows.cjs': pretence });
  const script = 'XDG_CACHE_HOME=$PWD/cache "$node" --require ./windows.cjs "$cli" run a.clls > /dev/null';
  expect(shell(script)).toEqual(success(''));
  expect(String(read('screen'))).toBe('é\n');
});

test.skipIf(WINDOWS)('a folder for temporary files that cannot be used is named', () => {
  const { status, stderr } = folder(FILES).shell('TMPDIR=gone samvm build a.clls --target wasm');
  expect([status, stderr]).toEqual([3, expect.stringMatching(/cannot make a temporary folder in gone: .*TMPDIR/)]);
});
