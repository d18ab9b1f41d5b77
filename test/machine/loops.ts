import { SPIN, STREAM } from './programs.ts';

// A directed family of loops that keep nothing. Each is made by combining ways to start a task, to forward, to hand
// over and to finish, and is a program for any number of rounds, with what that must print.

export interface Loop {
  readonly name: string;
  /** The program reads its number of rounds from the input. */
  readonly source: string;
  readonly output: (rounds: number) => string;
  readonly threads: boolean;
}

type Ways<T = string> = Record<string, T>;

/** Every choice of one way from each table, with a name made of theirs. */
function combinations<T extends unknown[]>(...tables: { [At in keyof T]: Ways<T[At]> }): [string, ...T][] {
  return tables.reduce(
    (made, table) =>
      made.flatMap(([name, ...ways]) =>
        Object.entries(table).map(([key, way]) => [name ? `${name}, ${key}` : key, ...ways, way]),
      ),
    [['']],
  );
}

const program = (definitions: string, main: string) =>
  `${SPIN}${STREAM}\n${definitions}\nproc main() { letc rounds: int { scan(rounds) }; ${main} };;`;

const done = () => 'done\n';
const untilDone = (last: string, round: string) => `if n == 0 { println("done"); ${last} } else { ${round} }`;

/** `LOOP` goes on with the next round, and `TASK` is the work that a round leaves behind. Each has a usage of `c`. */
const SPAWNS: Ways = {
  'share on the right': 'share c { LOOP || TASK }',
  'share on the left': 'share c { TASK || LOOP }',
  'two shares': 'share c { share c { LOOP || TASK } || TASK }',
  'shareL on the right': 'take c(v); shareL c { put c(v + 1); LOOP || TASK }',
  'cpar on the right': 'cpar { LOOP || letc c: state int { cell c(0) }; TASK }',
  'a loop that moves from thread to thread': 'cpar { spin(5) || share c { LOOP || TASK } }',
  'a loop that waits for a thread': 'ccut { close x |x: wait| wait x; share c { LOOP || TASK } }',
  'a loop that sleeps': 'if n % 50 == 0 { sleep 0; share c { LOOP || TASK } } else { share c { LOOP || TASK } }',
};

const TASKS: Ways = {
  'an empty task': 'release c',
  'a long task': 'spin(40); release c',
  'a task that updates the cell': 'take c(w); put c(w + 1); release c',
  'a task that sleeps': 'sleep 0; spin(20); release c',
  'a task with threads of its own': 'ccut { spin(3); close y |y: wait| wait y; release c }',
  'a task that holds the cell while it asks a thread': 'take c(w); ccut { put c(y); release c |y: int| let y w + 1 }',
};

const spawningLoops = combinations(SPAWNS, TASKS).map(([name, spawn, task]) => {
  const round = spawn.replaceAll('LOOP', 'loop(c, n - 1)').replaceAll('TASK', task);
  const loop = `proc unsafe_rec loop(c: usage ~int, n: ~int) { ${untilDone('release c', round)} };;`;
  return { name, source: program(loop, 'letc c: state int { cell c(0) }; loop(c, rounds)'), output: done };
});

/** `OLD` is forwarded to a new session of type `TYPE`, on which `LOOP` goes on. */
const FORWARDS: Ways = {
  'ccut then fwd': 'ccut { LOOP |new: ~TYPE| fwd new old }',
  'fwd then ccut': 'ccut { fwd old new |new: TYPE| LOOP }',
  'a forwarder that is a process': 'ccut { LOOP |new: ~TYPE| link<TYPE>(old, new) }',
  'a forwarder that works first': 'ccut { LOOP |new: ~TYPE| spin(3); fwd old new }',
  'two forwarders': 'ccut { ccut { fwd mid new |new: TYPE| LOOP } |mid: ~TYPE| fwd old mid }',
  'a cut and a ccut': 'cut { ccut { LOOP |new: ~TYPE| fwd new mid } |mid: ~TYPE| fwd mid old }',
};

/** What the loop does with the session in each round and in the end, and what the far side does. */
const SESSIONS: Ways<{ type: string; each?: string; last: string; far: string; output: Loop['output'] }> = {
  'it ends by writing': { type: 'Answer', last: 'send old(7); close old', far: 'show(x)', output: () => '7\n' },
  'it ends by reading': { type: '~Answer', last: 'show(old)', far: 'send x(7); close x', output: () => '7\n' },
  'the reader comes late': {
    type: 'Answer',
    last: 'send old(7); close old',
    far: 'spin(20 * rounds); show(x)',
    output: () => '7\n',
  },
  'it writes to a slow reader': {
    type: 'Stream',
    each: '#more old; send old(1);',
    last: '#stop old; close old',
    far: 'slowly(x, 0)',
    output: (rounds) => `${rounds}\n`,
  },
};

const READERS = `
  type Answer { send int; close };;
  proc link<A>(x: A, y: ~A) { fwd x y };;
  proc show(x: ~Answer) { recv x(v); wait x; println(v); () };;
  proc rec slowly(s: ~Stream, t: ~int) {
    case s of { |#more: recv s(i); spin(20); slowly(s, t + i) |#stop: wait s; println(t); () }
  };;`;

const forwardingLoops = combinations(FORWARDS, SESSIONS).map(([name, forward, session]) => {
  const { type, each = '', last, far, output } = session;
  const round = forward.replaceAll('LOOP', 'loop(new, n - 1)').replaceAll('TYPE', `{${type}}`);
  const loop = `proc unsafe_rec loop(old: ${type}, n: ~int) { if n == 0 { ${last} } else { ${each} ${round} } };;`;
  return { name, source: program(READERS + loop, `ccut { loop(x, rounds) |x: ~{${type}}| ${far} }`), output };
});

/** The left side of a `par` gives control to the next round, `LOOP`, and `REST` is the right side. */
const HANDOVERS: Ways = {
  'a call': 'LOOP; REST',
  close: 'letc d: close { close d; REST }; wait d; LOOP',
  let: 'letc d: lint { par { let d n || REST } }; if d > 0 { LOOP } else { () }',
  fwd: 'letc e: close { close e }; letc d: close { par { fwd e d || REST } }; wait d; LOOP',
  'a read': 'letc d: recv wait; wait { recv d(e); wait e; wait d; LOOP }; send d(e. close e); close d; REST',
};

/** What a round makes, and the right side that gets rid of it. */
const CELL = 'letc c: state int { cell c(0) };';
const LAZY = 'letc a: affine close { affine a; println("never"); close a };';
const RESTS: Ways<[made: string, rest: string]> = {
  nothing: ['', '()'],
  release: [CELL, 'release c'],
  'release after put': [`${CELL} take c(v); put c(v + 1);`, 'release c'],
  discard: [LAZY, 'discard a'],
  'both, in a process': [CELL + LAZY, 'tidy(c, a, n)'],
  wait: ['letc w: close { close w };', 'wait w; ()'],
  'a server': ['letc s: !close { !s(x); close x };', '?s; ()'],
  'a session of its own': ['', 'letc k: int { let k n * 2 }; ()'],
};

const TIDY = `
  proc tidy(c: usage ~int, a: coaffine wait, n: ~int) {
    if n % 2 == 0 { release c; discard a } else { sshare c { release c || discard a; release c } }
  };;`;

const tidyingLoops = [
  ...combinations(HANDOVERS, RESTS).map(([name, handover, [made, rest]]) => [
    name,
    made + handover.replace('REST', rest),
  ]),
  ['sshare, release', `${CELL} letc d: close { sshare c { release c; close d || release c } }; wait d; LOOP`],
].map(([name, round]) => {
  const loop = `proc unsafe_rec loop(n: ~int) { ${untilDone('()', round.replace('LOOP', 'loop(n - 1)'))} };;`;
  return { name, source: program(TIDY + loop, 'loop(rounds)'), output: done };
});

/** `BODY` writes on `o` and forwards it to `next`. */
const ITERATIONS: Ways = {
  for: 'for o: ~Stream to next (s, rest; rounds) { BODY }',
  'for, with a count that branches': 'for o: ~Stream to next (s, rest; if rounds > 0 then rounds else 0) { BODY }',
  iter: 'letc f: !{recv Stream; ~Stream} { !f(next); recv next(o); BODY }; iter<~Stream>(rest, s; f, rounds)',
  iters: `letc f: !{recv Stream; send ~Stream; close} { !f(r); recv r(o); send r(next. BODY); close r };
    iters<~Stream>(rest, s; f, rounds)`,
};

const WRITES: Ways = {
  'one item': '#more o; send o(1); fwd o next',
  'two items': '#more o; send o(rounds / 7 * 0); #more o; send o(v. let v 1); fwd next o',
  'in a process': 'cons(o, next, 1)',
  'with an effect': '#more o; print(""); send o(1); fwd o next',
  'in a branch': 'letc k: int { let k 1 }; if rounds < 0 { fwd o next } else { #more o; send o(k); fwd o next }',
};

const CONS = 'proc cons(o: Stream, next: ~Stream, v: ~int) { #more o; send o(v); fwd o next };;';

const streamingLoops = combinations(ITERATIONS, WRITES).map(([name, iteration, body]) => {
  const writer = `letc rest: ~Stream { ${iteration.replace('BODY', body)} }; #stop rest; close rest`;
  const source = program(READERS + CONS, `letc s: Stream { ${writer} }; slowly(s, 0)`);
  return { name, source, output: (rounds: number) => `${rounds}\n` };
});

export const LOOPS: readonly Loop[] = [
  ...[...spawningLoops, ...forwardingLoops].map((loop) => ({ ...loop, threads: true })),
  ...[...tidyingLoops, ...streamingLoops].map((loop) => ({ ...loop, threads: false })),
];
