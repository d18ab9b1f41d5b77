import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { version } from '../../package.json';
import { copyCommand, folder, success, WINDOWS } from './samvm.ts';

const FILES = {
  'hi.clls': 'proc other() { println("other"); () };;\nproc main() { letc x: lint { let x 1 }; println(x); () };;',
  'bad.clls': 'proc main() { close x };;',
  'div.clls': 'include "lib/div.clls";;\nprint("before"); divide();;',
  'lib/div.clls': 'proc divide() {\n  letc n: int { scan(n) }; println(1 / n); ()\n};;',
  'loop.clls': 'proc unsafe_rec loop(n: ~int) { loop(n + 1) };;\nloop(0);;',
  'grow.clls': 'proc unsafe_rec grow(s: ~!lstring) { grow(s + s) };;\ngrow("ab");;',
};

describe('help', () => {
  test('lists the commands, each of which has its own', () => {
    const { samvm } = folder();
    const help = samvm('--help');
    expect(help).toMatchObject({ status: 0, stdout: expect.stringMatching(/run .*\n {2}check .*\n {2}build /) });
    expect(samvm('')).toEqual({ status: 2, stdout: '', stderr: help.stdout });
    expect(samvm('build -h').stdout).toMatch(/Usage: samvm build FILE.*-o, --output FILE/s);
    expect(samvm('help run').stdout).toContain('--max-memory SIZE');
  });

  test('--version', () => {
    expect(folder().samvm('--version')).toEqual(success(`${version}\n`));
  });
});

test.each([
  ['rnu hi.clls', 'there is no command `rnu`'],
  ['hi.clls', 'try `samvm run hi.clls`'],
  ['run', 'needs a file'],
  ['check hi.clls bad.clls', 'takes one file'],
  ['run missing\x1b[2J.clls', 'cannot read missing\\u{1b}[2J.clls: there is no such file'],
  ['run lib', 'cannot read lib: it is a folder'],
  ['run hi.clls --no-optimise', 'did you mean `--no-optimize`?'],
  ['check hi.clls --trace', 'has no flag --trace'],
  ['run hi.clls --entry --stats', '--entry needs a value'],
  ['run hi.clls --trace=yes', '--trace takes no value'],
  ['run hi.clls --stats json', 'write --stats=json'],
  ['run hi.clls --engine fast', 'one of auto, interpreter, compiled'],
  ['run hi.clls --workers 65', 'from 1 to 64'],
  ['run hi.clls --workers 2b', 'from 1 to 64'],
  ['run hi.clls --max-memory lots', 'a size such as 256M'],
  ['run hi.clls --max-steps 0', 'a whole number from 1 up'],
  ['run hi.clls --trace --engine compiled', '--trace runs on the interpreter'],
  ['build hi.clls -o missing/hi.sambc', 'cannot write missing/hi.sambc'],
  ['build hi.clls -o lib/../hi.clls', 'it is the input file'],
])('wrong usage: %j', (args, message) => {
  const { status, stdout, stderr } = folder(FILES).samvm(args);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toMatch(/^error: .*\n$/);
  expect(stderr).toContain(message);
});

describe('a rejected program', () => {
  test.each(['run', 'check', 'disasm', 'build'])(
    'stops %s with status 1, and leaves the output file alone',
    (command) => {
      const { samvm, read } = folder({ ...FILES, 'bad.sambc': 'old' });
      const stderr = expect.stringMatching(/^error: .*\n --> bad\.clls:1:21\n/);
      expect(samvm(`${command} bad.clls`)).toEqual({ status: 1, stdout: '', stderr });
      expect(String(read('bad.sambc'))).toBe('old');
    },
  );

  test('may be damaged bytecode, or lack its entry', () => {
    const { samvm, read, write } = folder(FILES);
    samvm('build hi.clls');
    write('cut.sambc', read('hi.sambc').subarray(0, 30));
    expect(samvm('check cut.sambc')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^error: cut.sambc: the file is truncated/),
    });
    expect(samvm('run hi.sambc --entry none')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/no process `none`/),
    });
    expect(samvm('run hi.clls --entry none')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/no process `none`/),
    });
  });
});

describe('build', () => {
  test('writes beside the source a file that the other commands take', () => {
    const { samvm } = folder(FILES);
    expect(samvm('build hi.clls')).toEqual(success(''));
    expect(samvm('check hi.sambc')).toEqual(success(''));
    expect(samvm('run hi.sambc')).toEqual(success('1\n'));
    expect(samvm('run hi.sambc --entry other')).toEqual(success('other\n'));
    expect(samvm('disasm hi.sambc').stdout).toContain('; hi.clls:2:');
    expect(samvm('build hi.sambc')).toMatchObject({ status: 2, stderr: expect.stringMatching(/bytecode already/) });
  });

  test('takes an entry and a name, and bytecode is known by its content', () => {
    const { samvm } = folder(FILES);
    samvm('build hi.clls --entry other --no-debug --no-optimize --output=program');
    expect(samvm('run program')).toEqual(success('other\n'));
    expect(samvm('disasm program').stdout).toMatch(/^ {2}cut r0, <lint>, \[\] own r0$/m);
  });

  test('names a Binaryen that is too old', () => {
    const old = {
      'node_modules/binaryen/package.json': '{ "version": "124.0.0" }',
      'node_modules/binaryen/bin/wasm-merge': '',
    };
    const { cwd } = folder({ ...FILES, ...old });
    copyCommand(cwd);
    const { status, stderr } = spawnSync(process.execPath, ['samvm.cjs', 'build', 'hi.clls', '--target', 'wasm'], {
      cwd,
    });
    expect([status, String(stderr)]).toEqual([2, expect.stringMatching(/needs binaryen 125 or later, and .* is 124/)]);
  });

  test.skipIf(WINDOWS)('writes to standard output', () => {
    const { shell, list } = folder({ 'hi.clls': FILES['hi.clls'] });
    expect(shell('samvm build hi.clls -o - | samvm run /dev/stdin')).toEqual(success('1\n'));
    expect(list()).toEqual(['hi.clls']);
  });

  test.skipIf(WINDOWS)('leaves the old file and nothing else when a write fails half way', () => {
    const { shell, list, read } = folder({ 'big.clls': `print("${'a'.repeat(9000)}"); ();;`, 'big.sambc': 'old' });
    expect(shell('ulimit -f 2; samvm build big.clls')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/cannot write big.sambc/),
    });
    expect([list(), String(read('big.sambc'))]).toEqual([['big.clls', 'big.sambc'], 'old']);
  });
});

describe('run', () => {
  test('--stats is for people, and --stats=json for programs', () => {
    const { samvm } = folder(FILES);
    expect(samvm('run hi.clls --stats').stderr).toMatch(
      /^engine .*\nsteps .* a second\nheap .* 0 B live at the end\n$/,
    );
    const { stdout, stderr } = samvm('run hi.clls --stats=json --no-optimize --workers 2 --max-memory 64MiB');
    expect(stdout).toBe('1\n');
    expect(JSON.parse(stderr)).toMatchObject({ workers: 2, liveBytes: 0 });
    expect(Math.min(JSON.parse(stderr).steps, JSON.parse(stderr).peakBytes)).toBeGreaterThan(0);
  });

  test('--trace names each rule on standard error', () => {
    const { stdout, stderr } = folder(FILES).samvm('run hi.clls --trace');
    expect([stdout, stderr.match(/^\S+ +hi\.clls:2/gm).map((line) => line.split(' ')[0])]).toEqual([
      '1\n',
      ['[SCut]', '[Slet]', '[Sread]'],
    ]);
  });

  describe.each(['interpreter', 'compiled'])('on the %s engine', (engine) => {
    const run = (args, input?) => folder(FILES).samvm(`run ${args} --engine ${engine}`, input);

    test('the engine is the one asked for', () => {
      expect(JSON.parse(run('hi.clls --stats=json').stderr).engine).toBe(engine);
    });

    test('an error shows its line, after the output so far', () => {
      const stderr = expect.stringMatching(/^error: division by zero\n --> lib\/div\.clls:2:38\n.*\n2 \| {3}letc n/);
      expect(run('div.clls', '0')).toEqual({ status: 3, stdout: 'before', stderr });
    });

    test('an error from bytecode has its position', () => {
      const { samvm } = folder(FILES);
      samvm('build div.clls');
      const stderr = 'error: lib/div.clls:2:38: division by zero\n';
      expect(samvm(`run div.sambc --engine ${engine}`, '0')).toEqual({ status: 3, stdout: 'before', stderr });
    });

    test('--max-steps ends an endless loop', () => {
      expect(run('loop.clls --max-steps 2.5k')).toMatchObject({
        status: 3,
        stderr: expect.stringMatching(/limit is 2500\n --> loop.clls:/),
      });
    });

    test('--max-memory ends endless growth', () => {
      expect(run('grow.clls --max-memory 2M')).toMatchObject({
        status: 3,
        stderr: expect.stringMatching(/limit is 2097152 bytes\n/),
      });
    });
  });

  test('--max-steps allows exactly that many', () => {
    const { samvm } = folder(FILES);
    const { steps } = JSON.parse(samvm('run hi.clls --no-optimize --stats=json').stderr);
    expect(samvm(`run hi.clls --no-optimize --max-steps ${steps}`).status).toBe(0);
    expect(samvm(`run hi.clls --no-optimize --max-steps ${steps - 1}`).status).toBe(3);
  });

  test.skipIf(WINDOWS)('an error shows its line even if the source came through a pipe', () => {
    const { stderr } = folder().shell('echo "println(1 / 0); ();;" | samvm run /dev/stdin');
    expect(stderr).toContain('1 | println(1 / 0); ();;');
  });
});
