import { describe, expect, test } from 'vitest';
import { disassemble } from '../host/index.ts';
import { build } from './machine.ts';
import { inEveryMode, outcomeOf } from './properties/outcome.ts';

/** The operations in the bytecode of what the commands need. */
async function operations(source, optimize) {
  const listing = disassemble(await build(source, { optimize, exportAll: false, debug: false }));
  return new Set(listing.match(/(?<=^ +)[a-z]+/gm));
}

const agrees = (source, expected, input = '') =>
  inEveryMode(source, async (program, { engine }) => {
    expect(await outcomeOf(program, { engine, input })).toEqual({ errors: '', message: '', ...expected });
  });

const divisionAt = (place) => ({ ending: 'division', message: `main.clls:${place}: division by zero` });

describe('it removes', () => {
  test.each([
    ['a call of a small process', 'jump', 'proc greet() { println("hi"); () };; greet();;', 'hi\n'],
    ['arithmetic on constants', 'mul', 'println(6 * 7); ();;', '42\n'],
    ['a branch on a constant', 'if', 'if 1 < 2 then { println("yes"); () } else { println("no"); () };;', 'yes\n'],
    ['a session that is only a value', 'cut', 'letc n: lint { let n 5 }; println(n); ();;', '5\n'],
    [
      'a closure that is only a value',
      'send',
      'letc c: send lint; close { send c(n. let n 5); close c }; recv c(n); wait c; println(n); ();;',
      '5\n',
    ],
    [
      'a cut that is only forwarded',
      'fwd',
      'letc a: close { letc b: close { println("in"); close b }; fwd b a }; wait a; ();;',
      'in\n',
    ],
    ['a par whose left side only prints', 'mix', 'par { println("a"); () || println("b"); () };;', 'a\nb\n'],
  ])('%s', async (_, operation, source, output) => {
    expect(await operations(source, false)).toContain(operation);
    expect(await operations(source, true)).not.toContain(operation);
    await agrees(source, { output, ending: 'finished' });
  });
});

describe('it keeps', () => {
  test('a cut whose value is passed on as a server', () =>
    agrees(
      `fun sum(n: int): int { if n == 0 then 0 else n + sum(n - 1) };;
       proc offer_sum(z: !int, n: ~int) { let! z sum(n) };;
       letc z { offer_sum(z, 3) }; println(z); ();;`,
      { output: '6\n', ending: 'finished' },
    ));

  test('a division that fails, though nothing reads its result', () =>
    agrees(
      'letc n: int { scan(n) }; println("before"); letc q: int { let q 1 / n }; println("after"); ();;',
      { output: 'before\n', ...divisionAt('1:67') },
      '0',
    ));

  test('the print of a closure until the closure is received', () =>
    agrees(
      `letc c: send lint; close { send c(n. println("made"); let n 5); println("sent"); close c };
       recv c(n); wait c; println(n); ();;`,
      { output: 'sent\nmade\n5\n', ending: 'finished' },
    ));

  test('the failure of a closure until the closure is received', () =>
    agrees(
      `letc c: send lint; close { send c(n. let n 1 / 0); println("sent"); close c };
       recv c(n); wait c; println(n); ();;`,
      { output: 'sent\n', ...divisionAt('1:46') },
    ));

  test('the turn that the far side has before a forwarded cut starts', () =>
    agrees(
      `letc x: send close; wait {
         send x(z. close z);
         letc b: wait { letc q: int { let q 1 / 0 }; wait b; () };
         fwd b x
       };
       recv x(z); println("far side"); wait z; close x;;`,
      { output: 'far side\n', ...divisionAt('3:47') },
    ));

  test('arithmetic on constants wrapping at 32 bits', () =>
    agrees('println(2147483647 + 1); println((0 - 2147483647 - 1) / (0 - 1)); println((0 - 7) % 2); ();;', {
      output: '-2147483648\n-2147483648\n-1\n',
      ending: 'finished',
    }));
});

describe('a value with several ways to it', () => {
  const sign =
    'proc sign(out: int, n: ~int) { if n < 0 { let out -1 } else if n == 0 { let out 0 } else { let out 1 } };;';
  const call = (name, argument) => `letc ${name}: int { sign(${name}, ${argument}) };`;

  test.each([
    ['among values', `${call('a', 'n')} ${call('b', 'a - n')} println(a + " " + b + " " + n); ()`, '1 -1 5\n'],
    [
      'inside another',
      `letc b: int { ${call('a', 'n')} if a > 0 { let b n } else { let b a } }; println(b); ()`,
      '5\n',
    ],
    [
      'in the middle of a protocol',
      `letc x: choice of { |#a: send lint; send { send lint; close }; close } {
         #a x; ${call('a', 'n')} send x(a); send x(y. ${call('b', '-n')} send y(b); close y); close x
       };
       case x of { |#a: ${call('c', '0 * n')} recv x(a); recv x(y); recv y(b); wait y; wait x; println(a + " " + b + c); () }`,
      '1 -10\n',
    ],
    [
      'beside a server, a type variable and a locked cell',
      `letc s: !lint { !s(x); ${call('a', 'n')} let x a + 1 }; ?s;
       letc v: sendty T; send T; recv ~T; close { sendty v(lint); send v(3); recv v(t); println(t); close v };
       letc c: state int { cell c(7) }; take c(old); recvty v(T); recv v(t);
       ${call('a', '-n')} put c(old + a); send v(t); wait v; take c(new); println(new + s); put c(0); release c`,
      '3\n8\n',
    ],
  ])('needs no cut %s', async (_, body, output) => {
    const source = `${sign} letc n: int { scan(n) }; ${body};;`;
    const listing = disassemble(await build(source, { exportAll: false }));
    expect(listing).not.toMatch(/cut r\d+, <int>/);
    await agrees(source, { output, ending: 'finished' }, '5');
  });
});
