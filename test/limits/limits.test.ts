import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../bytecode-spec/limits.ts';
import { SOURCE_LIMITS } from '../../frontend/limits.ts';
import { compile } from '../../host/index.ts';
import { outcome, times, wrap } from './programs.ts';

const DONE = 'println("done"); ();;';

test('source size', async () => {
  const sized = (bytes: number) => DONE.padEnd(bytes);
  expect(await outcome(sized(SOURCE_LIMITS.bytes))).toBe('done');
  expect(await outcome(sized(SOURCE_LIMITS.bytes + 1))).toContain('larger than the limit');
  const { diagnostics } = await compile('include "a";; include "b";;', {
    resolve: () => sized(SOURCE_LIMITS.bytes / 2),
  });
  expect(diagnostics).toMatchObject([{ file: 'b', message: expect.stringContaining('larger than the limit') }]);
});

describe('nesting', () => {
  // Each program has `depth` processes, types and expressions inside each other.
  const NESTED: Record<string, (depth: number) => string> = {
    par: (depth) => `println("done"); ${wrap(depth - 1, 'par { ', '()', ' || () }')};;`,
    threads: (depth) => `println("done"); ${wrap(depth - 1, 'cpar { () || ', '()', ' }')};;`,
    if: (depth) => `${wrap(depth - 2, 'if true then { ', 'println "done"; ()', ' } else { () }')};;`,
    cuts: (depth) =>
      `letc x: ?wait { ${wrap(depth - 2, 'letc x: ?wait { ', '()', ' }; !x(y); close y')} }; println("done"); !x(y); close y;;`,
    'cells, each with a closure of the checker': (depth) =>
      `type rec T { state choice of { |#end: close |#more: T } };;
       letc x: T { ${wrap(depth - 3, 'cell x(x. affine x; #more x; ', 'cell x(x. affine x; #end x; close x)', ')')} };
       println("done"); release x;;`,
    types: (depth) => `proc p(x: ${wrap(depth - 1, '{', 'close', '}')}) { close x };; ${DONE}`,
    messages: (depth) => {
      const type = wrap(depth - 1, 'send ', 'close', '; close');
      return `proc p(x: ${type}) { ${wrap(depth - 1, 'send x(x. ', 'close x', '); close x')} };; ${DONE}`;
    },
    expressions: (depth) => `println ${wrap(depth - 2, '("" + ', '"done"', ')')}; ();;`,
    blocks: (depth) => `${wrap(depth - 3, 'if eof() { ', 'println("done")', ' }')}; ();;`,
    loops: (depth) => `${wrap(depth - 3, 'for i in 0..1 { ', 'println("done")', ' }')}; ();;`,
    folds: (depth) => `println(${wrap(depth - 3, 'for i in 0..1 with s = "" { ', '"done"', ' }')}); ();;`,
    conditionals: (depth) => `println(${wrap(depth - 4, 'if eof() then ', '"done"', ' else ""')}); ();;`,
    'locals, each with its parentheses': (depth) =>
      `println(${wrap(Math.ceil(depth / 2) - 2, '(let s = ', '"done"', '; s)')}); ();;`,
    calls: (depth) => `fun f(s: string): string { s + "" };; println(${wrap(depth - 3, 'f(', '"done"', ')')}); ();;`,
    indexes: (depth) => `let xs = [0]; println(["done"][${wrap(depth - 4, 'xs[', '0', ']')}]); ();;`,
  };

  test.each(Object.entries(NESTED))('%s', async (_, program) => {
    expect(await outcome(program(SOURCE_LIMITS.nesting), 'interpreter')).toBe('done');
    expect(await outcome(program(SOURCE_LIMITS.nesting), 'compiled')).toBe('done');
    expect(await outcome(program(SOURCE_LIMITS.nesting + 1))).toContain('nested more than');
    expect(await outcome(program(20_000))).toContain('nested more than');
  });
});

test('a `for ... to` is two levels of nesting', async () => {
  const loops = (count: number) =>
    `letc b: lint { ${'for a: lint to b (a, b; 1) { '.repeat(count).replace('(a', '(7')} fwd a b ${'}'.repeat(count)} };
     println(b); ();;`;
  expect(await outcome(loops(SOURCE_LIMITS.nesting / 2 - 1))).toBe('7');
  expect(await outcome(loops(SOURCE_LIMITS.nesting / 2))).toContain('nested more than');
});

describe('includes', () => {
  const errorsOf = async (source: string, resolve: (path: string) => string) =>
    (await compile(source, { resolve })).diagnostics.map(({ message }) => message);
  const { includes } = SOURCE_LIMITS;
  const tooMany = [`a program has at most ${includes} includes`];

  test('in a chain', async () => {
    const chain = (length: number) => (path: string) =>
      Number(path) < length ? `include "${Number(path) + 1}";;` : '';
    expect(await errorsOf('include "1";;', chain(includes))).toEqual([]);
    expect(await errorsOf('include "1";;', chain(includes + 1))).toEqual(tooMany);
  });

  test('that double at each level', async () => {
    const doubling = (path: string) => (Number(path) < 60 ? `include "${Number(path) + 1}";;`.repeat(2) : '');
    expect(await errorsOf('include "1";;', doubling)).toEqual([]);
    const wrapping = (path: string) => doubling(path) || 'proc p() { p() };;';
    expect(await errorsOf('proc p() { () };; include "1";;', wrapping)).toEqual(tooMany);
  });
});

describe('registers', () => {
  const { registers } = LIMITS;

  test('values', async () => {
    const program = (count: number) =>
      `${times(count, (at) => `letc n${at}: int { let n${at} 1 };`)} println(${times(count, (at) => `n${at}`, '+')}); ();;`;
    expect(await outcome(program(registers))).toBe(String(registers));
    expect(await outcome(program(registers + 1))).toContain(`more than ${registers} names`);
  });

  test('parameters and endpoints', async () => {
    const program = (count: number, first = '') =>
      `proc p(${times(count, (at) => `x${at}: wait`, ',')}) { ${first} ${times(count, (at) => `wait x${at};`)} () };; ${DONE}`;
    expect(await outcome(program(registers))).toBe('done');
    expect(await outcome(program(registers + 1))).toContain(`at most ${registers} parameters`);
    expect(await outcome(program(registers, 'letc y: close { close y };'))).toContain(`more than ${registers} names`);
  });

  test('parameters of a function, whose result takes one more', async () => {
    const program = (count: number) =>
      `fun f(${times(count, (at) => `n${at}: int`, ',')}): int { n0 + n${count - 1} };; println(f(${times(count, String, ',')})); ();;`;
    expect(await outcome(program(registers - 1), 'interpreter')).toBe(String(registers - 2));
    expect(await outcome(program(registers - 1), 'compiled')).toBe(String(registers - 2));
    expect(await outcome(program(registers))).toContain(`at most ${registers - 1} parameters`);
  });

  test('type variables', async () => {
    const program = (count: number) =>
      `type rec T { recvty A; T };; proc unsafe_rec p(x: T) { ${'recvty x(A);'.repeat(count)} p(x) };; ${DONE}`;
    expect(await outcome(program(registers))).toBe('done');
    expect(await outcome(program(registers + 1))).toContain(`at most ${registers} type variables`);
    expect(await outcome(`type T { ${'sendty A;'.repeat(registers + 1)} close };;`)).toContain('binds at most');
  });
});

test('the length of a label', async () => {
  const program = (length: number) =>
    `proc p(x: choice of { |#${'a'.repeat(length)}: close }) { unreachable x };; ${DONE}`;
  expect(await outcome(program(LIMITS.nameLength))).toBe('done');
  expect(await outcome(program(LIMITS.nameLength + 1))).toContain('a label has at most');
});

test('inferred actions count towards the size of a program', async () => {
  const parameters = times(1500, (at) => `a${at}: coaffine wait`, ',');
  const source = `proc p(${parameters}) { ${'if true { () } else '.repeat(1500)} { () } };;`;
  expect(await outcome(source)).toContain(`at most ${SOURCE_LIMITS.instructions} actions`);
});

test('errors and notes are cut off', async () => {
  const count = async (source: string) => (await compile(source)).diagnostics.length;
  expect(await count('close x;;'.repeat(500))).toBe(SOURCE_LIMITS.errors);
  expect(await count(`proc ${times(500, (at) => `p${at}() { close x }`, ' and ')};;`)).toBe(SOURCE_LIMITS.errors);
  expect(await count(`proc p(x: close) { ${'clltype x;'.repeat(500)} wait x; () };;`)).toBe(SOURCE_LIMITS.errors + 1);
});
