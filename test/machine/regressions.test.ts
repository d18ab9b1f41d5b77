import { expect, test } from 'vitest';
import { inEveryMode, outcomeOf } from '../properties/outcome.ts';

// Each is a fault that the machine once had, as a source and what it must print.
const FAULTS: [string, string, string][] = [
  [
    'a generic recv keeps the polarity of its type until it has started the closure',
    `proc pass<X>(x: recv ~X; wait, y: X) { recv x(z); println("received"); wait x; fwd z y };;
     cut { send x(z. println("started"); close z); close x |x: recv wait; wait| cut { pass<close>(x, y) |y: wait| wait y; () } };;
     cut { send x(z. println("started"); wait z; ()); close x |x: recv close; wait| cut { pass<wait>(x, y) |y: close| close y } };;`,
    'started\nreceived\nreceived\nstarted\n',
  ],
  [
    'the number that ends a concurrent session is forwarded from the middle of a run',
    `cut { println(x); () |x: float| ccut { send f(z. wait z; ()); let f 7.5 |f: recv close; ~float|
       recv f(y); par { close y || fwd x f } } };;`,
    '7.5\n',
  ],
  [
    'an array that a loop passes to itself twice is not updated in place',
    `fun go(a: array(int), b: array(int), kept: array(int), n: int): int {
       let c = set(b, 0, b[0] + 1);
       if n == 0 then a[0] * 100 + c[0]
       else if a[0] == -5 then go(kept, filled(1, n), kept, n - 1)
       else go(c, c, kept, n - 1)
     };;
     let k = filled(1, 9); println(go(k, filled(1, 0), k, k[0])); ();;`,
    '910\n',
  ],
  [
    'only the `else` of a block calls a server that is not promoted yet',
    `cut { !s(z); let z 1 |s: ?~lint| cut {
       if false { () } else { call s(c); println(c) }; close done |done: wait| wait done; () } };;`,
    '1\n',
  ],
  [
    'only the `else` of a block uses an affine session',
    `proc show(skip: ~bool, a: coaffine wait) { if skip { println("skipped") } else { use a; wait a }; println("on"); () };;
     proc offer(a: affine close) { affine a; println("used"); close a };;
     letc a: affine close { offer(a) }; show(true, a);;
     letc a: affine close { offer(a) }; show(false, a);;`,
    'skipped\non\nused\non\n',
  ],
  [
    'a writer hands over after a block whose `else` alone has done so',
    `cut { recv x(y); println("reader"); wait y; close x |x: send close; wait|
       send x(y. close y); if true { () } else { println("never") }; println("writer"); wait x; () };;`,
    'reader\nwriter\n',
  ],
  [
    'a block infers no more `use` than one of its paths has made',
    `letc a: affine affine close { affine a; println("outer"); affine a; println("inner"); close a };
     if false { use a }; println("on"); discard a;;`,
    'outer\non\n',
  ],
  [
    'a round infers no more `use` than brings a name back to its type',
    `type rec Ones { affine affine send int; Ones };;
     proc unsafe_rec ones(a: Ones) { affine a; affine a; print("made "); send a(1); ones(a) };;
     letc a { ones(a) }; use a; for i in 0..2 { recv a(n); println(n) }; discard a;;`,
    'made 1\nmade 1\n',
  ],
  [
    'an affine value that only another path reads is discarded, unless it is needed later',
    `proc offer(a: affine int) { affine a; println("used"); let a 1 };;
     letc a { offer(a) }; if false { println(a) }; println("on"); ();;
     letc a { offer(a) }; if true { if false { println(a) }; println("on") }; println(a); ();;`,
    'on\nused\non\n1\n',
  ],
  [
    'a loop that reads a hidden name leaves other affine names unused',
    `letc a: affine int { affine a; println("used"); let a 1 };
     let n = 1; for i in 0..1 { letc n: int { let n n + 1 }; println(n) }; ();;`,
    '2\n',
  ],
  [
    'an `affine` in a loop holds a server that the loop does not mention',
    `type rec Ones { affine send int; Ones };;
     proc unsafe_rec count(a: Ones, s: ?~lint) { for i in 0..2 { affine a; send a(i) }; count(a, s) };;
     letc a { count(a, 7) }; recv a(m); recv a(n); println(m + " " + n); discard a;;`,
    '0 1\n',
  ],
  [
    'a `lint` on one path of a block meets an `int` on another',
    `proc pick(x: choice of { |#L: ~lint |#R: ~int }) { if true { #L x } else { #R x; println(x) }; println(x + x); () };;
     letc x { pick(x) }; case x of { |#L: let x 1 |#R: let x 2 };;`,
    '2\n',
  ],
  [
    'two writers hand over after a block in the order of the path that has written on both',
    `proc hear(x: recv ~string; close) { recv x(text); println(text); close x };;
     letc x { hear(x) }; letc y { hear(y) };
     if false { send y("y"); println("never"); send x("x") } else { send y("y"); send x("x") };
     println("on"); wait x; wait y; ();;`,
    'y\nx\non\n',
  ],
];

test.each(FAULTS)('%s', (_, source, output) =>
  inEveryMode(source, async (program, { engine }) => {
    expect(await outcomeOf(program, { engine })).toEqual({ output, errors: '', ending: 'finished', message: '' });
  }),
);

test('a slice that ends between two processes of a thread keeps the right sides of par', () => {
  // The compiled engine stops there only when a process blocks outside its last function, so this takes a lot of code.
  const count = 400;
  const stages = Array.from({ length: count }, (_, at) => {
    const next = `stage${(at + 1) % count}`;
    return `stage${at}(n: ~int) {
      if n <= 0 then { () } else {
        ccut { par { wait x; ${next}(n - 1) || print("."); ${next}(0 - n) } |x: close| close x }
      }
    }`;
  });
  const source = `proc unsafe_rec ${stages.join(' and ')};; cpar { stage0(${count}) || stage0(${count}) };;`;
  return inEveryMode(source, async (program, { engine }) => {
    for (const slice of [1, 2, 3, 7]) {
      expect(await outcomeOf(program, { engine }, { slice })).toEqual({
        output: '.'.repeat(2 * count),
        errors: '',
        ending: 'finished',
        message: '',
      });
    }
  });
});
