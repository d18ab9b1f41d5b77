import { describe, expect, test } from 'vitest';
import { Random } from '../fuzz/random.ts';
import { opened, TYPES } from './support.ts';

/** The text after the action, which must check. */
async function after(title: RegExp, marked: string) {
  const { act, messages } = opened(TYPES + marked);
  const result = (await act(title)).slice(TYPES.length);
  expect(await messages(), result).toEqual([]);
  return result;
}

const onOneLine = (text: string) => text.replace(/\s+/g, ' ');

test.each([
  ['proc p(count: ~int) { println(§cuont); () };;', 'count'],
  ['proc p(x: §Numbres) { unreachable x };;', 'Numbers'],
  ['proc greet() { () };; §gret();;', 'greet'],
  ['println(§lenght("a")); ();;', 'length'],
  ['proc p(x: Numbers) { #§Ned x; close x };;', '#End'],
  ['proc p(x: close) { §clsoe x };;', 'close'],
])('the suggested name is applied in %s', async (marked, meant) => {
  expect(await after(/^Change/, marked)).toBe(marked.replace(/#?§\w+/, meant));
});

describe('the missing branches', () => {
  test('go on with the protocol, at the indentation of the others', async () => {
    const source = (rest: string, rec = '') =>
      `proc ${rec}sum(in: ~Numbers, out: lint) {\n  case in of {\n    |#End: wait in; let out 1 // done\n${rest}  }\n};;`;
    expect(await after(/missing/, source('').replace('case', '§case'))).toBe(
      source('    | #Next: recv in(n); sum(in, out)\n', 'rec '),
    );
  });

  test.each([
    'proc p(x: coaffine ~Numbers) { case §x of { |#End: wait x; () } };;',
    'proc p(x: ~Numbers, y: wait) { letc z: close { case §x of { |#End: wait x; close z } }; wait y; wait z; () };;',
    'proc p(x: ~Numbers) { if true { case §x of { |#End: wait x } } else { fail("no") }; () };;',
    'proc p(x: offer of { |#A: wait |#B: wait }) { case §x of { } };;',
  ])('check in %s', (marked) => after(/missing/, marked));

  test('are not offered for a `case` that has them all', async () => {
    const { actions } = opened('proc p(x: offer of { |#A: wait }) { §case x of { |#A: wait x; () } };;');
    expect(await actions()).toEqual([]);
  });
});

describe('a skeleton', () => {
  test('fills an empty body, and recurs where the type does', async () => {
    expect(await after(/skeleton/, 'proc §copy(in: ~Numbers, out: Numbers; name: ~lstring) { };;')).toBe(
      `proc rec copy(in: ~Numbers, out: Numbers; name: ~lstring) {
    case in of {
        | #Next: recv in(n); copy(in, out; name)
        | #End: wait in; #End out; close out
    }
};;`,
    );
  });

  test.each([
    ['proc p(x: Ask) { send x(7); §() };;', 'send x(7); recv x(n); close x }'],
    ['proc §p<A, B>(in: recv ~A; ~B, out: send B; A) { () };;', 'recv in(session); send out(in); fwd '],
    ['proc §p(s: !{recv ~lint; lstring}) { () };;', '!s(session); recv session(n); println(n); let session ""'],
    ['proc §p(a: lint, b: tuple(float, array(int))) { () };;', 'par { let a 0 || let b (0.0, []) }'],
    ['proc §p(c: usage ~int) { () };;', 'take c(n); put c(n); release c'],
    ['type corec S { affine send int; S };; proc §p(s: S) { () };;', 'proc rec p(s: S) { affine s; send s(0); p(s) }'],
    [
      'type corec S { send int; S };; proc §p(n: ~int, s: S) { () };;',
      'proc unsafe_rec p(n: ~int, s: S) { send s(0); p(n, s) }',
    ],
    [
      'proc p(x: wait) { letc y: Ask { §() }; wait x; unreachable y };;',
      'Ask { send y(0); recv y(n); close y }; wait x',
    ],
  ])('is written for %s', async (marked, expected) => {
    expect(onOneLine(await after(/skeleton/, marked))).toContain(expected);
  });

  test('is written as a new process for either end of a type', async () => {
    const source = 'type rec §List(A) { choice of { |#Nil: close |#Cons: send A; List(A) } };; // lists';
    expect(onOneLine(await after(/`List/, source))).toContain(
      '// lists proc provideList<A>(x: List(A)) { #Nil x; close x };;',
    );
    expect(onOneLine(await after(/`~List/, source))).toContain('proc rec useList<A>(x: ~List(A)) { case x of {');
  });

  test('checks, whatever the types', async () => {
    const random = new Random(1);
    const atoms = 'close lint int lstring float array(int) A V Numbers Ask Tree Stream Loop'.split(' ');
    const type = (depth: number, variables: string[] = []): string => {
      const part = () => `{${type(depth - 1, variables)}}`;
      const forms = [
        () => random.pick([...atoms, ...variables]),
        () => `send ${part()}; ${part()}`,
        () => `send ${part()}; ${part()}`,
        () => `choice of { |#B: ${part()} |#A: ${part()} }`,
        () => `${random.pick(['!', 'affine', 'state', 'statel', 'lstate'])} ${part()}`,
        () => `sendty X${depth}; ${type(depth - 1, [...variables, `X${depth}`])}`,
      ];
      return `${random.pick(['', '~'])}{${depth === 0 ? forms[0]() : random.pick(forms)()}}`;
    };
    const definitions = `type rec Tree { choice of { |#Node: send Tree; Tree |#Leaf: int } };;
      type corec Stream { affine send int; Stream };; type rec Loop { !offer of { |#Again: Loop |#Cell: state Loop } };;`;
    for (let round = 0; round < 150; round++) {
      const parameters = Array.from({ length: round % 3 }, (_, at) => `x${at}: ${type(3)}, `).join('');
      await after(
        /skeleton/,
        `${definitions}\nproc §p<A, value V>(${parameters}last: send ${type(2)}; ${type(2)}) { () };;`,
      );
    }
  });
});
