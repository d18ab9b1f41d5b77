import { realpathSync } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { describe, expect, test } from 'vitest';
import { Definitions } from '../frontend/check/definitions.ts';
import { ItemChecker } from '../frontend/item-checker.ts';
import { Includes } from '../frontend/load/includes.ts';
import { Inclusions } from '../frontend/load/inclusions.ts';
import { compile } from '../host/index.ts';
import { Random } from './fuzz/random.ts';
import { times } from './limits/programs.ts';

async function outcome(source, resolve) {
  const { program, diagnostics } = await compile(source, { resolve });
  return program ? (await program.run({ engine: 'interpreter' })).output : `error: ${diagnostics[0].message}`;
}

/** File `n` includes all the files before it, and then has its own text. */
const layers = (own) => (path) => times(Number(path), (at) => `include "${at}";;`) + own(Number(path));

describe('files that each include the earlier ones', () => {
  test.each([
    ['processes', (n) => `proc p${n}() { ${n ? `p${n - 1}()` : 'println("bottom"); ()'} };;`],
    ['a name that each defines anew', (n) => `proc help() { println("bottom"); () };; proc p${n}() { help() };;`],
    [
      'recursion and types that are named ahead',
      (n) => `type A${n} { send B${n}; close };; type B${n} { close };;
        proc unsafe_rec p${n}() { if true { println("bottom"); () } else { q${n}() } } and q${n}() { p${n}() };;`,
    ],
  ])('are each read and checked once: %s', async (_, own) => {
    const asked = [];
    const resolve = (path) => asked.push(path) && layers(own)(path);
    expect(await outcome('include "60";; p60();;', resolve)).toBe('bottom\n');
    expect(asked).toHaveLength(61);
  });

  test.each([
    ['names of their own', (n) => `proc p${n}() { () };;`],
    ['a name that each defines anew', (n) => `proc help() { () };; proc p${n}() { help() };;`],
    ['a name that the next one defines anew', (n) => `proc p${n}() { () };; proc p${n + 1}() { () };;`],
    ['a name that each takes from the main file', (n) => `proc p${n}() { given${n}() };;`],
  ])('cost about as much for each line, however many they are: %s', async (_, own) => {
    const stepsPerLine = async (count) => {
      const includes = new Includes(layers(own));
      const text = `${times(count, (n) => `proc given${n}() { () };;`)} include "${count - 1}";;`;
      const main = await includes.readMain('main', text);
      const definitions = new Definitions();
      definitions.begin(includes.items, []);
      const inclusions = new Inclusions(new ItemChecker(definitions), includes.hasRepeats);
      inclusions.read(main);
      expect(definitions.diagnostics).toEqual([]);
      return inclusions.steps / includes.items.length;
    };
    expect(await stepsPerLine(120)).toBeLessThan(1.5 * (await stepsPerLine(30)));
  });

  test('run their commands each time', async () => {
    const resolve = layers((n) => (n === 0 ? 'print("."); ();;' : ''));
    expect(await outcome('include "12";;', resolve)).toBe('.'.repeat(2 ** 11));
    expect(await outcome('include "40";;', resolve)).toContain('at most 1000000 commands');
  });

  test('are refused if each time defines something new', async () => {
    const resolve = layers((n) => (n === 0 ? 'proc p() { print("."); p() };;' : ''));
    expect(await outcome('proc p() { () };; include "5";; p();;', resolve)).toBe('.'.repeat(2 ** 4));
    expect(await outcome('proc p() { () };; include "40";; p();;', resolve)).toContain('at most 1000 includes');
  });
});

test('an include means the text of its file, whatever is defined again in between', async () => {
  const random = new Random(1);
  const name = () => random.pick(['a', 'b', 'c']);
  for (let round = 0; round < 60; round++) {
    const files = [];
    for (let n = 0; n < 5; n++) {
      const include = () => (n > 0 ? `include "${random.below(n)}";;` : '');
      const define = (at) => `proc ${name()}() { print("${n}.${at} "); ${random.oneIn(3) ? name() : ''}() };;`;
      files.push(times(4, (at) => random.pick([include, include, define, () => `${name()}();;`])(at)));
    }
    const pasted = (text) => text.replace(/include "(\d)";;/g, (_, n) => pasted(files[n]));
    const main = 'proc a() { () } and b() { () } and c() { () };; include "4";; include "3";; a(); b(); c();;';
    expect(await outcome(main, (path) => files[path]), files.join('\n--\n')).toBe(await outcome(pasted(main)));
  }
});

test('a type that was named ahead means its latest definition when its file is included again', async () => {
  const file = 'type A { B };; type B { lint };; type B { lstring };;';
  const main = 'include "a";; include "a";; proc p(x: A) { let x "text" };;';
  expect(await outcome(main, () => file)).toBe('');
});

test.each(['length', 'ord'])('a file that is included again sees a new definition of `%s`', async (name) => {
  const main = `include "a";; fun ${name}(s: string): int { 7 };; include "a";;`;
  expect(await outcome(main, () => `println(${name}("")); ();;`)).toBe('0\n7\n');
});

test('an error in a file is reported once, however often the file is included', async () => {
  const { diagnostics } = await compile('include "a";; include "a";;', { resolve: () => 'proc p( };; close x;;' });
  expect(diagnostics.map(({ file }) => file)).toEqual(['a', 'a']);
});

test('a backslash in a path that leads nowhere gets a hint', async () => {
  const hintFor = async (source) => (await compile(source, { resolve: () => undefined })).diagnostics[0].hint;
  expect(await hintFor('include "lib\\types.clls";;')).toContain('write `/`');
  expect(await hintFor('include "lib/types.clls";;')).toBeUndefined();
});

test.each([
  [null, 'there is no such file'],
  [new ArrayBuffer(1), '`resolve` must give a string, a Uint8Array or undefined'],
  [Buffer.from('\0SAM\x01\0'), 'this file is bytecode'],
])('a resolver that gives %o gets a diagnostic', async (content, message) => {
  expect(await outcome('include "a";;', () => content)).toContain(message);
});

test('`realPath` may throw for a missing file, as those of Node do', async () => {
  for (const realPath of [realpathSync, realpath]) {
    const { diagnostics } = await compile('include "missing";;', { resolve: () => undefined, realPath });
    expect(diagnostics).toMatchObject([{ message: 'cannot include "missing": there is no such file' }]);
  }
});

describe('bytes that are not UTF-8', () => {
  const legacy = (text) => Buffer.from(text, 'latin1');

  test.each([
    '// função\nprintln("ok"); ();;',
    '/* é\n ;; "é */ println("ok"); ();; // é',
    '// é\rprintln("ok"); ();;',
  ])('are accepted in a comment: %j', async (text) => expect(await outcome(legacy(text))).toBe('ok\n'));

  test.each(['// é\nprintln("// é"); ();;', '// é\rprintln("é"); ();;', '/* é */ é'])(
    'are refused elsewhere: %j',
    async (text) => expect(await outcome(legacy(text))).toContain('legacy code page'),
  );

  test('are told from a replacement character that the file really has', async () => {
    const source = Buffer.concat([legacy('// é\n'), Buffer.from('println("\ufffd"); ();;')]);
    expect(await outcome(source)).toBe('\ufffd\n');
    expect(await outcome(Buffer.from('println("\ufffd"); ();;', 'utf16le'))).toBe('\ufffd\n');
  });
});
