import { describe, expect, test } from 'vitest';
import { build } from '../machine.ts';
import { folder, success, WINDOWS } from './samvm.ts';

// What a program gets from outside and gives to it, beside its standard input and output.

const ARGS = 'println(args()); ();;';
const BOTH = 'print("a"); eprint("b"); eprintln(1); println("c"); ();;';
const FILES = { 'args.clls': ARGS, '-odd.clls': ARGS, 'both.clls': BOTH };

test.each([
  [['args.clls'], '[]'],
  [['args.clls', '--engine', 'compiled', '--', '--help', 'é b', '', '--'], '["--help", "é b", "", "--"]'],
  [['--', '-odd.clls'], '[]'],
  [['--', '-odd.clls', 'x'], '["x"]'],
])('run %j gives the program its words', (args, shown) => {
  expect(folder(FILES).samvm(['run', ...args])).toEqual(success(`${shown}\n`));
});

test('words without `--` get a hint, and other commands take none', () => {
  const { samvm } = folder(FILES);
  expect(samvm('run args.clls x')).toMatchObject({ status: 2, stderr: expect.stringContaining('go after `--`') });
  expect(samvm('check args.clls -- x')).toMatchObject({ status: 2, stderr: expect.stringContaining('takes one file') });
  expect(samvm('check -- -odd.clls')).toEqual(success(''));
});

test('the REPL and bench pass words on, and bench shows neither stream', () => {
  const { samvm } = folder({ ...FILES, 'needs.clls': 'assert(args() == ["x"]); eprintln("noise"); ();;' });
  expect(samvm('repl -- x y', `${ARGS}\neprintln(2); ();;`)).toEqual({
    status: 0,
    stdout: '["x", "y"]\n',
    stderr: '2\n',
  });
  expect(samvm('repl -- -odd.clls x')).toEqual(success('["x"]\n'));
  expect(samvm('bench needs.clls --runs 1 -- x')).toMatchObject({ status: 0, stderr: '' });
});

test.skipIf(WINDOWS)('the two streams are apart, and keep their order', () => {
  const { samvm, shell } = folder(FILES);
  expect(samvm('run both.clls')).toEqual({ status: 0, stdout: 'ac\n', stderr: 'b1\n' });
  expect(shell('samvm run both.clls 2>&1').stdout).toBe('ab1\nc\n');
});

test('a trace shows values of every type, and the start of large ones', () => {
  const source = `
    type Many { send long; send float; send map(string, tuple(bool, array(float))); send array(int); close };;
    letc c: Many { send c(5000000000); send c(1.5); send c(["k": (true, [0.5])]); send c(filled(99, 7)); close c };
    recv c(a); recv c(b); recv c(m); recv c(xs); wait c; println((a, b, m, length(xs))); ();;`;
  const { stderr } = folder({ 'a.clls': source }).samvm('run a.clls --trace');
  expect(stderr).toContain(`⟨5000000000 @ 1.5 @ ["k": (true, [0.5])] @ [${'7, '.repeat(16)}...]⟩`);
});

describe.each(['interpreter', 'compiled'] as const)('the library, on the %s engine,', (engine) => {
  test('passes args, and refuses what is no array of strings', async () => {
    const program = await build(ARGS);
    expect((await program.run({ engine, args: ['a', 'é'] })).output).toBe('["a", "é"]\n');
    for (const args of ['a', [1]]) await expect(program.run({ engine, args })).rejects.toThrow('args must be an array');
  });

  test('collects standard error, or hands it over in its place', async () => {
    const program = await build(BOTH);
    expect(await program.run({ engine })).toMatchObject({ output: 'ac\n', errorOutput: 'b1\n' });
    const pieces: string[] = [];
    const onOutput = async (text: string) => pieces.push(await text);
    const { errorOutput } = await program.run({ engine, onOutput, onErrorOutput: (text) => pieces.push(`!${text}`) });
    expect([pieces, errorOutput]).toEqual([['a', '!b1\n', 'c\n'], '']);
  });
});
