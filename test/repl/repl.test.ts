import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { Entries } from '../../cli/repl/entries.ts';
import { CLI, project } from '../library/project.ts';

const { samvm, write } = project();
const repl = (input: string, ...args: string[]) => samvm(['repl', ...args], input);

test('an entry ends at `;;`, but not in a string or a comment', () => {
  const entries = new Entries();
  const taken = ['a "x;;\\";;" // ;;', '/* ;;', ';; */ b;; c;;', '// only a comment'].map((line) => {
    entries.add(line);
    return [entries.take(), entries.take()].filter(Boolean);
  });
  expect(taken).toEqual([[], [], ['a "x;;\\";;" // ;;\n/* ;;\n;; */ b;;', ' c;;'], []]);
  expect(entries.isOpen).toBe(false);
  entries.add('/* open');
  expect(entries.isOpen).toBe(true);
});

test('definitions last, span lines and can be replaced, and `main` does not run by itself', () => {
  const input = `\ufeffproc main() {\r\n println(1);\r\n ()\r\n};;\r\nmain();; proc main() { println(2); () };;\nrepeat 2 main();;`;
  expect(repl(input)).toEqual({ status: 0, stdout: '1\n2\n2\n', stderr: '' });
});

test('it carries on after each kind of error', () => {
  const { status, stdout, stderr } = repl(
    `proc p() { println("old"); () };;
     proc p( ;;
     proc p() { close x };;
     include "missing.clls";;
     proc fail(n: ~int) { println(1 / n); () };;
     fail(0);;
     proc unsafe_rec spin() { spin() };; spin();;
     p();;
     p()`,
    '--max-steps=10000',
  );
  expect([status, stdout]).toEqual([0, 'old\n']);
  expect(stderr.match(/^error: /gm)).toHaveLength(6);
  for (const part of ['no such file', 'division by zero', 'println(1 / n)', 'out of steps', '`;;`']) {
    expect(stderr).toContain(part);
  }
});

test('a first file, includes and quit', () => {
  write('lib/first.clls', 'include "second.clls";; proc main() { println("main"); () };;');
  write('lib/second.clls', 'println("second"); ();;');
  const input = 'main();;\ninclude "lib/second.clls";;\n/* bye */ quit ;;\nmain();;\n';
  expect(repl(input, 'lib/first.clls')).toEqual({ status: 0, stdout: 'second\nmain\nsecond\n', stderr: '' });
  expect(repl('', 'missing.clls')).toMatchObject({ status: 2, stderr: expect.stringContaining('cannot read') });
});

test('a program scans the lines that follow its command', () => {
  const input =
    'proc ask() { letc n: int { scan(n) }; println(n * 2); () };;\nask();;\n21\nask(); ask();;\n1\n2\nask();;\n4';
  expect(repl(input)).toEqual({ status: 0, stdout: '42\n2\n4\n8\n', stderr: '' });
});

test('trace and info report on standard error', () => {
  const { stderr } = repl('proc p() { cut { close x |x: wait| wait x; () } };;\ntrace p();;\ninfo p();;\n');
  expect(stderr).toMatch(/\[SCut\].*info: /s);
});

test.each(['spin()', 'sleep 1000000; ()', 'letc n: int { scan(n) }; println(n); ()'])(
  'Ctrl-C stops `%s`, and the definitions stay',
  async (program) => {
    const child = spawn(process.execPath, [CLI, 'repl']);
    child.stdin.write(`proc unsafe_rec spin() { spin() };; proc p() { println("after"); () };;\n`);
    child.stdin.write(`println("started"); ${program};;\n`);
    expect(String(await once(child.stdout, 'data'))).toBe('started\n');
    child.kill('SIGINT');
    expect(String(await once(child.stderr, 'data'))).toBe('interrupted\n');
    const closed = once(child, 'close');
    child.stdin.end('p();;\n');
    expect(String(await once(child.stdout, 'data'))).toBe('after\n');
    expect(await closed).toEqual([0, null]);
  },
);
