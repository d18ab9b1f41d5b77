import { expect, test } from 'vitest';
import { inEveryMode, outcomeOf } from './outcome.ts';

/** More kinds of pending write than one place of the compiled engine has versions for. */
const LABELS = 110;
const eachLabel = (write) => Array.from({ length: LABELS }, (_, at) => write(`#l${at}`, at)).join(' ');

/** More variables than the compiled engine keeps out of a process's locker. */
const CROWD = Array.from({ length: 40 }, (_, at) => `v${at}`);

/** More rounds of a loop than the longest slice has steps for. */
const ROUNDS = 400_000;

const TICKS = 'type rec Ticks { choice of { | #tick: Ticks | #stop: close } };;';

/** Defines `chain`, which runs `far` behind `n` forwards. The compiled engine keeps such a session on the heap. */
const behindForwards = (type) =>
  `proc unsafe_rec chain(x: ${type}, n: ~int) {
     if n == 0 then { far(x) } else { letc y: ${type} { chain(y, n - 1) }; fwd x y }
   };;`;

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
  [
    'a call hands over even if the callee starts by reading another endpoint',
    `proc both(x: wait, y: wait) { wait y; println("near"); wait x; () };;
     letc x: recv ~int; close { recv x(v); println("far"); close x };
     letc y: close { close y };
     send x(1); both(x, y);;`,
    'far\nnear\n',
    'finished',
  ],
  [
    'a reader that starts with a division fails at the first hand-over',
    `${TICKS}
     proc rec drain(x: ~Ticks, q: ~int) { case x of { | #tick: drain(x, q) | #stop: wait x; println(q); () } };;
     let n = length(args());
     letc x: Ticks { println("before"); #tick x; println("after"); #stop x; close x };
     drain(x, 1 / n);;`,
    'before\n',
    'division',
  ],
  [
    'generic code stows an endpoint that its writes have turned, and one that the same writes have not',
    // Both sessions pass through `same`, which makes them one protocol state.
    `type rec Turned { offer of { | #more: Turned | #stop: wait } };;
     proc unsafe_rec same<T>(x: T, y: ~T, n: ~int) { if n <= 0 then { fwd x y } else { same<T>(x, y, n - 1) } };;
     proc unsafe_rec post<T>(x: T, box: send ~T; close, n: ~int) {
       if n > 0 then { post<T>(x, box, n - 1) } else {
         ${CROWD.map((name, at) => `let ${name} = n + ${at};`).join(' ')}
         println(${CROWD.join(' + ')}); send box(x); close box
       }
     };;
     proc rec drain(x: Turned) { case x of { | #more: drain(x) | #stop: wait x; println("drained"); () } };;
     proc straight(n: ~int) {
       letc far: offer of { | #go: wait } { case far of { | #go: wait far; println("closed"); () } };
       letc x: offer of { | #go: wait } { same<offer of { | #go: wait }>(x, far, n) };
       ccut { #go x; post<close>(x, box, n) |box: recv close; wait| recv box(y); wait box; close y }
     };;
     proc turned(n: ~int) {
       letc far: offer of { | #go: ~Turned } { case far of { | #go: #stop far; close far } };
       letc x: offer of { | #go: ~Turned } { same<offer of { | #go: ~Turned }>(x, far, n) };
       ccut { #go x; post<Turned>(x, box, n) |box: recv Turned; wait| recv box(y); wait box; drain(y) }
     };;
     straight(length(args()) + 3);; turned(length(args()) + 3);;`,
    '780\nclosed\n780\ndrained\n',
    'finished',
  ],
  [
    'a message reaches a reader on the heap that fails at once',
    `${TICKS}
     proc far(x: ~Ticks) { println("far"); case x of { | #tick: unreachable x | #stop: wait x; () } };;
     ${behindForwards('~Ticks')}
     proc unsafe_rec ticks(x: Ticks, n: ~int) {
       if n == 0 then { #stop x; close x } else { #tick x; println(n); ticks(x, n - 1) }
     };;
     letc x: ~Ticks { chain(x, length(args()) + 2) }; ticks(x, 3);;`,
    'far\n3\n',
    'unreachable',
  ],
  [
    'a quiet reader on the heap that is owed a turn does not get it at a write',
    `type rec Asks { choice of { | #ask: recv ~int; send int; Asks | #stop: close } };;
     proc rec far(x: ~Asks) {
       case x of { | #ask: send x(1); println("far"); recv x(v); far(x) | #stop: wait x; () }
     };;
     ${behindForwards('~Asks')}
     proc unsafe_rec near(x: Asks, n: ~int) {
       if n == 0 then { #stop x; close x } else { #ask x; recv x(v); send x(v); println("near"); near(x, n - 1) }
     };;
     letc x: ~Asks { chain(x, length(args()) + 2) }; near(x, 3);;`,
    'near\nfar\n'.repeat(3),
    'finished',
  ],
  [
    'a procedure that never returns can be paused after one that has returned',
    `fun sum(n: int, total: int): int { if n == 0 then total else sum(n - 1, total + 1) };;
     fun doomed(n: int, total: int): int {
       if n > 0 then doomed(n - 1, total + 1) else 1 / (total - ${ROUNDS}) + fail("wrong total")
     };;
     fun nested(depth: int, fails: bool): int {
       if depth > 0 then 1 + nested(depth - 1, fails) else if fails then doomed(${ROUNDS}, 0) else sum(${ROUNDS}, 0)
     };;
     let depth = length(args()) + 1;
     println(nested(depth, false)); println(nested(depth, true)); ();;`,
    `${ROUNDS + 1}\n`,
    'division',
  ],
  [
    'a key is removed from a shared map that has lost an earlier one',
    `let n = length(args());
     let shared = remove([n: "a", 1: "b", 2: "c", 3: "d"], n);
     println(remove(shared, 2)); println(shared); ();;`,
    '[1: "b", 3: "d"]\n[1: "b", 2: "c", 3: "d"]\n',
    'finished',
  ],
  [
    'an element stays if the next round sets another key of the same name',
    `fun move(g: array(array(int)), next: array(array(int)), k: int, row: array(int)): array(array(int)) {
       if length(row) > 0 then set(g, k, row) else move(next, [], k + 1, push(next[k], 9))
     };;
     let n = length(args());
     println(move([], [[n], [n + 1]], n, [])); ();;`,
    '[[0], [0, 9]]\n',
    'finished',
  ],
  [
    'a key that is read from the input is not the same in the next round',
    `proc unsafe_rec go(left: ~int, g: ~map(string, array(int)), h: ~map(string, array(int)), row: ~array(int)) {
       letc k: string { scan(k) };
       println(set(h, k, row));
       if left == 0 { () } else { go(left - 1, [:], g, push(g[k], 1)) }
     };;
     let n = length(args());
     go(n + 1, ["a": [n]], [:], []);;`,
    '["a": []]\n["a": [0], "b": [0, 1]]\n',
    'finished',
  ],
  [
    'a place that is out of range is not vacated',
    `fun grow(g: array(array(int)), k: int, row: array(int)): array(array(int)) {
       if k < 0 then grow(g, 0, row) else set(g, k, push(row, 1))
     };;
     let n = length(args());
     println("before"); println(grow([[n]], n - 1, [n])); println(grow([[n]], n + 400000000, [n])); ();;`,
    'before\n[[0, 1]]\n',
    'range',
  ],
  [
    'a map that an array still holds is not vacated',
    `proc unsafe_rec grow(maps: ~array(map(int, array(int))), k: ~int, row: ~array(int)) {
       if k < 0 { grow(maps, 0, row) } else { println(set(maps[k], k, push(row, 1))); println(maps); () }
     };;
     let n = length(args());
     grow([[n: [n]]], n, [n + 2]);;`,
    '[0: [2, 1]]\n[[0: [0]]]\n',
    'finished',
  ],
];

test.each(PROGRAMS)('%s', (_, source, output, ending) =>
  inEveryMode(source, async (program, { engine }) => {
    for (const slice of [1, 7, 20_000]) {
      expect(await outcomeOf(program, { engine, input: 'a\nb\n' }, { slice })).toMatchObject({ output, ending });
    }
  }),
);
