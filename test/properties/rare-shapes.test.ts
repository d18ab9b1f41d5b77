import { expect, test } from 'vitest';
import { inEveryMode, outcomeOf } from './outcome.ts';

/** More kinds of pending write than one place of the compiled engine has versions for. */
const LABELS = 110;
const eachLabel = (write) => Array.from({ length: LABELS }, (_, at) => write(`#l${at}`, at)).join(' ');

// Programs on which one test in the optimiser or an engine matters, and which the generator seldom or never makes.
// Each has a source, what it must print, and how it must end. `length(args())` is a 0 that no optimiser knows.
const PROGRAMS = [
  [
    'the code after a conditional keeps the type that recvty has bound',
    `fun sign(n: int): int { if n > 0 then 1 else 0 - n };;
     letc v: sendty S; send S; recv ~S; close { sendty v(close); send v(c. close c); recv v(d); wait d; close v };
     recvty v(Key); recv v(key); let s = sign(length(args()));
     ${'print(s); '.repeat(60)} send v(key); wait v; ();;`,
    '0'.repeat(60),
    'finished',
  ],
  [
    'an element stays in a container that a closure holds',
    `proc show(rows: ~array(array(int)), row: ~array(int)) { par { println(rows); () || println(push(row, 1)); () } };;
     let rows = [filled(1, length(args()))]; show(rows, rows[0]);;`,
    '[[0]]\n[0, 1]\n',
    'finished',
  ],
  [
    'a wait that follows unread writes and a loop does not run early',
    `let n = length(args());
     letc x: recv ~int; close { recv x(v); println("far"); close x };
     send x(1);
     let m = for i in 0..n with sum = 0 { sum + i };
     par { if m == 0 then { println("left"); () } else { () } || wait x; () };;`,
    'left\nfar\n',
    'finished',
  ],
  [
    'the right side of sshare runs while the left talks to a thread',
    `type rec Asks { choice of { | #ask: recv ~int; Asks | #stop: wait } };;
     proc rec echo(e: ~Asks) { case e of { | #ask: send e(1); echo(e) | #stop: close e } };;
     proc unsafe_rec poll(c: usage ~int, e: Asks) {
       take c(v); put c(v + 0);
       if v == 1 then { #stop e; wait e; println("seen"); release c } else { #ask e; recv e(one); poll(c, e) }
     };;
     letc c: state int { cell c(0) };
     ccut { echo(e) |e: Asks| sshare c { poll(c, e) || take c(v); put c(v + 1); release c } };;`,
    'seen\n',
    'finished',
  ],
  [
    'a forward lets the far side read writes that have gone to the heap',
    `type rec Out { offer of { | #more: Out | #stop: wait } };;
     proc unsafe_rec spin(x: Out, y: ~Out, n: ~int) { if n <= 0 then { fwd x y } else { spin(x, y, n - 1) } };;
     proc rec drain(y: Out) { println("reader"); case y of { | #more: drain(y) | #stop: wait y; () } };;
     letc x: offer of { ${eachLabel((label) => `| ${label}: ~Out`)} } {
       case x of { ${eachLabel((label) => `| ${label}: println("far"); #stop x; close x`)} }
     };
     let n = length(args());
     letc y: ~Out {
       ${eachLabel((label, at) => `if n == ${at - LABELS / 2} then { ${label} x; spin(x, y, 5) } else {`)}
       #l0 x; spin(x, y, 5) ${'}'.repeat(LABELS)}
     };
     drain(y);;`,
    'far\nreader\n',
    'finished',
  ],
];

test.each(PROGRAMS)('%s', (_, source, output, ending) =>
  inEveryMode(source, async (program, { engine }) => {
    for (const slice of [1, 7, 20_000]) {
      expect(await outcomeOf(program, { engine }, { slice })).toMatchObject({ output, ending });
    }
  }),
);
