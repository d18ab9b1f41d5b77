import { expect, test } from 'vitest';
import { outcome, times } from './programs.ts';

// A pass that recursed on length would overflow its stack here, and a quadratic one would not finish.

const doubling = (name: string) =>
  `type ${name}0 { close };; ${times(60, (at) => `type ${name}${at + 1} { send ${name}${at}; ${name}${at} };;`)}`;

const PROGRAMS: [string, string, () => string][] = [
  [
    '100,000 actions on a recursive type',
    '50000',
    () => `type rec S { choice of { |#next: send int; S |#end: close } };;
      proc rec sum(s: ~S, total: ~int) {
        case s of { |#next: recv s(n); sum(s, total + n) |#end: wait s; println(total); () }
      };;
      letc s: S { ${'#next s; send s(1);'.repeat(50_000)} #end s; close s }; sum(s, 0);;`,
  ],
  [
    '100,000 actions on a type that long',
    '7',
    () => `letc s: ${'send int;'.repeat(100_000)} close {
        letc n: int { let n 7 }; ${'send s(n);'.repeat(100_000)} close s
      }; ${'recv s(n);'.repeat(100_000)} wait s; println(n); ();;`,
  ],
  [
    '10,000 definitions',
    '10000',
    () => `proc p0(n: ~int) { println(n); () };;
      ${times(10_000, (at) => `proc p${at + 1}(n: ~int) { p${at}(n + 1) };;`)} p10000(0);;`,
  ],
  [
    '10,000 types that each name the next',
    'done',
    () => `${times(10_000, (at) => `type T${at} { send int; T${at + 1} };;`)} type T10000 { close };;
      proc p(x: T0, y: ~T0) { fwd x y };; println("done"); ();;`,
  ],
  [
    'a 1,000-way choice',
    '777',
    () => `letc x: choice of { ${times(1000, (at) => `|#l${at}: close`)} } { #l777 x; close x };
      case x of { ${times(1000, (at) => `|#l${at}: wait x; println(${at}); ()`)} };;`,
  ],
  [
    'a long chain of else if',
    '4321',
    () =>
      `proc p(n: ~int) { ${times(5000, (at) => `if n == ${at} then { println(${at}); () } else`)} { () } };; p(4321);;`,
  ],
  [
    'a long cut',
    '5000',
    () => `cut { let x0 0 ${times(5000, (at) => `|x${at}: ~lint| let x${at + 1} x${at} + 1`)}
      |x5000: ~lint| println(x5000); () };;`,
  ],
  ['a long sum', '20000', () => `println(${times(20_000, () => '1', '+')}); ();;`],
  ['a long conjunction', 'false', () => `println(${'true and '.repeat(10_000)} false); ();;`],
  ['many calls in a row', 'done', () => `proc p() { () };; ${'p();'.repeat(10_000)} println("done"); ();;`],
  [
    'many layers of affine and !',
    '1',
    () => `letc x: ${'affine !'.repeat(3000)} lint { ${'affine x; !x(x);'.repeat(3000)} let x 1 };
      ${'call x(x);'.repeat(3000)} println(x); ();;`,
  ],
  [
    'types whose expansion doubles 60 times',
    'done',
    () => `${doubling('A')} ${doubling('B')} proc p(x: A60, y: ~B60) { fwd x y };; println("done"); ();;`,
  ],
  [
    'a type that grows as it unfolds, compared with itself',
    'done',
    () => `type rec A(X) { send X; A(send X; X) };; type Unit { close };;
      proc p(x: A(close), y: ~A(Unit)) { fwd x y };; println("done"); ();;`,
  ],
];

test.each(PROGRAMS)('%s', async (_, expected, program) => {
  expect(await outcome(program())).toBe(expected);
});

test('two types that grow as they unfold are refused', async () => {
  const growing = (name: string) => `type rec ${name}(X) { send X; ${name}(send X; X) };;`;
  const source = `${growing('A')} ${growing('B')} proc p(x: A(close), y: ~B(close)) { fwd x y };;`;
  expect(await outcome(source)).toMatch(/^error: .*(keep growing|distinct types)/);
});

test('many unknown names among many definitions are refused', async () => {
  const source = `${times(5000, (at) => `proc p${at}() { () };;`)}
    proc q() { letc x: close { close x }; ${times(10_000, (at) => `r${at}();`)} () };;`;
  expect(await outcome(source)).toBe('error: there is no process `r0`');
});
