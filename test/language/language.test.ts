import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { compile, load, RunError } from '../../host/index.ts';
import { build, MODES, runChecked } from '../machine.ts';

// Each program here says in its comments what must become of it:
//
//   // expect: TEXT                  the next line of output
//   // input: TEXT                   the next line of input
//   // expect error: TEXT            an error on this line whose message has TEXT; likewise `warning` and `note`
//   // expect runtime error: TEXT    the run ends on this line, with a reason that has TEXT
//
// Files under a folder called `parts` are only there to be included.

const FOLDER = 'test/language';
const files = readdirSync(FOLDER, { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.clls') && !file.includes('parts'))
  .sort();

const resolve = (path: string) => (existsSync(path) ? readFileSync(path) : undefined);

function directives(source: string, pattern: string) {
  return source.split('\n').flatMap((text, at) => {
    const match = new RegExp(`// (${pattern}): ?(.*)$`).exec(text);
    return match ? [{ line: at + 1, name: match[1], text: match[2] }] : [];
  });
}

describe.each(files)('%s', (name) => {
  const file = `${FOLDER}/${name}`;
  const source = readFileSync(file, 'utf8');
  const lines = (directive: string) =>
    directives(source, directive)
      .map(({ text }) => `${text}\n`)
      .join('');
  const remarks = directives(source, 'expect (?:error|warning|note)');
  const [failure] = directives(source, 'expect runtime error');
  const refused = remarks.some(({ name }) => name === 'expect error');

  test('is checked as its comments say', async () => {
    expect(source).toContain('// expect');
    const { ok, diagnostics } = await compile(source, { file, resolve, optimize: false });
    expect(diagnostics.map(({ line, severity, message }) => [line, `expect ${severity}`, message])).toEqual(
      remarks.map(({ line, name, text }) => [line, name, expect.stringContaining(text)]),
    );
    expect(ok).toBe(!refused);
  });

  if (refused) return;

  test.each(MODES)('runs as its comments say: %o', async ({ engine, optimize }) => {
    const { bytecode } = await compile(source, { file, resolve, optimize });
    let output = '';
    const onOutput = (text: string) => (output += text);
    const run = runChecked(await load(bytecode as Uint8Array), { engine, input: lines('input'), onOutput });
    if (failure) {
      await expect(run).rejects.toBeInstanceOf(RunError);
      await expect(run).rejects.toMatchObject({
        reason: expect.stringContaining(failure.text),
        position: { file, line: failure.line },
      });
    } else expect((await run).liveBytes).toBe(0);
    expect(output).toBe(lines('expect'));
  });
});

test.each(MODES)(
  '`eprint` writes to the error output, and `args` gives the arguments: %o',
  async ({ engine, optimize }) => {
    const program = await build('eprint(1.5); println("out"); eprintln(args()); eprintln(); ();;', { optimize });
    const result = await runChecked(program, { engine, args: ['a', 'b'] });
    expect(result).toMatchObject({ output: 'out\n', errorOutput: '1.5["a", "b"]\n\n', liveBytes: 0 });
  },
);
