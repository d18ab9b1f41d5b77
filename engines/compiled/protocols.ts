import { NONE } from '../../bytecode-spec/program.ts';
import { eachStep, type Step, type Verified } from '../lower/steps.ts';

// Flow analysis by unification. Endpoints that can meet, or flow to the same place, are at the same protocol state,
// and what the whole program does at a state decides how sessions are represented there. It looks at no types, so
// generic code is just another user of the states that reach it.

/** What a message is: a label, from 0 up, or one of these. */
export type Key = number;
export const PAYLOAD: Key = -1;
export const POLARITY: Key = -2;
export const CLOSE: Key = -3;
/** The value, server, affine closure or cell that ends a session. */
export const LAST: Key = -4;

export const isTerminal = (key: Key): boolean => key === CLOSE || key === LAST;
export const hasWord = (key: Key): boolean => key < 0 && key !== CLOSE;

/** The other ways from one state to another. */
const [SENT, USED, CALLED, HELD] = [-5, -6, -7, -8];

/** A run of messages travels in registers, so it is kept short. */
const MOST_WORDS = 3;
const LONGEST_RUN = 8;
const MOST_RUNS = 16;

let protocolCount = 0;

export class Protocol {
  readonly id = protocolCount++;
  /** A run of messages may end here, so a reader may find a suspended writer in place of more. */
  boundary = false;
  /** Whether a concurrent session may come here, and whether one that started as sequential may. */
  concurrent = false;
  sequential = false;
  /** A closure may be sent for a session that starts here. */
  closure = false;
  /** What may end a session here: integers or booleans, and strings or cells. */
  numbers = false;
  objects = false;
  /** The `serve` and `affine` steps that may end a session here. */
  offers: Step[] = [];
  written = new Set<Key>();
  edges = new Map<Key, Protocol>();
  merged: Protocol | undefined;
  private knownRuns: Key[][] | undefined;
  private indexes: Map<string, number> | undefined;

  get root(): Protocol {
    let root: Protocol = this;
    while (root.merged) root = root.merged;
    for (let at: Protocol = this; at.merged; ) [at.merged, at] = [root, at.merged];
    return root;
  }

  after(key: Key): Protocol {
    const { edges } = this.root;
    if (!edges.has(key)) edges.set(key, new Protocol());
    return (edges.get(key) as Protocol).root;
  }

  get payload(): Protocol {
    return this.after(SENT);
  }

  get content(): Protocol {
    return this.after(HELD);
  }

  get isAlwaysConcurrent(): boolean {
    return this.concurrent && !this.sequential;
  }

  /** Whether the item that ends a session here is always a number, which then needs no box. */
  get endsInNumber(): boolean {
    return this.numbers && !this.objects && this.offers.length === 0;
  }

  /** Whether a negative endpoint here is nothing but that number. */
  get isNumber(): boolean {
    return this.endsInNumber && !this.boundary && !this.closure && this.written.size === 1;
  }

  /** Every run of messages that can be written from here, up to a boundary or the end. */
  get runs(): Key[][] {
    this.knownRuns ??= [...this.written]
      .sort((a, b) => a - b)
      .flatMap((key) =>
        isTerminal(key) || this.after(key).boundary ? [[key]] : this.after(key).runs.map((run) => [key, ...run]),
      );
    return this.knownRuns;
  }

  indexOf(run: readonly Key[]): number {
    this.indexes ??= new Map(this.runs.map((each, index) => [String(each), index]));
    return this.indexes.get(String(run)) as number;
  }

  /** With so many runs, frames have no entry for each, and messages go through the heap. */
  get isWide(): boolean {
    return this.runs.length > MOST_RUNS;
  }
}

function unify(first: Protocol, second: Protocol): void {
  const pending = [first, second];
  while (pending.length > 0) {
    let [a, b] = [(pending.pop() as Protocol).root, (pending.pop() as Protocol).root];
    if (a === b) continue;
    if (a.edges.size + a.offers.length < b.edges.size + b.offers.length) [a, b] = [b, a];
    b.merged = a;
    a.boundary ||= b.boundary;
    a.concurrent ||= b.concurrent;
    a.sequential ||= b.sequential;
    a.closure ||= b.closure;
    a.numbers ||= b.numbers;
    a.objects ||= b.objects;
    for (const offer of b.offers) a.offers.push(offer);
    for (const key of b.written) a.written.add(key);
    for (const [key, target] of b.edges) {
      const known = a.edges.get(key);
      if (known) pending.push(known, target);
      else a.edges.set(key, target);
    }
  }
}

export class Protocols {
  /** Whether the program ever has a right side of `par` waiting. */
  hasMix = false;
  private readonly byVariable: Protocol[] = [];
  private readonly flushed: number[] = [];

  constructor(
    private readonly program: Verified,
    routines: readonly number[],
  ) {
    for (const index of routines) eachStep(program.routines[index].first, (step) => this.visit(step));
    const states = new Set<Protocol>();
    this.byVariable.forEach((protocol) => void states.add(protocol.root));
    for (const way of ['concurrent', 'sequential'] as const) {
      const reached = new Set([...states].filter((state) => state[way]));
      for (const state of reached) {
        state[way] = true;
        for (const key of state.written) if (!isTerminal(key)) reached.add(state.after(key));
      }
    }
    for (const variable of this.flushed) this.of(variable).boundary ||= this.of(variable).concurrent;
    const measured = new Map<Protocol, Measure | undefined>();
    for (const state of states) limitRuns(state, measured, 0);
  }

  /** The state of an endpoint, or of the session that gave a server. */
  of(variable: number): Protocol {
    this.byVariable[variable] ??= new Protocol();
    return this.byVariable[variable].root;
  }

  private visit(step: Step): void {
    const { op, args, dst, rest, bodies } = step;
    const { sorts, routines } = this.program;
    const [x, other] = args;
    const same = (variable: number, protocol: Protocol): void => unify(this.of(variable), protocol);
    const write = (key: Key): void => {
      this.of(x).written.add(key);
      if (rest === NONE) return;
      same(rest, this.of(x).after(key));
      this.of(rest).boundary ||= step.flips;
    };
    /** A value is its own affine session and its own server, so those states are one. */
    const standsFor = (variable: number, key: Key): void => same(variable, this.of(variable).after(key));
    this.hasMix ||= op === 'mix' || op === 'sshare';
    if (op === 'cut' || op === 'send' || op === 'serve' || op === 'affine') this.of(bodies[0].own).sequential = true;
    switch (op) {
      case 'jump':
        for (const [at, parameter] of routines[step.imm].parameters.entries()) {
          if (sorts[parameter] === 'endpoint' || sorts[parameter] === 'server') same(args[at], this.of(parameter));
        }
        return;
      case 'cut':
      case 'ccut':
        same(dst, this.of(bodies[0].own));
        if (op === 'ccut') Object.assign(this.of(dst), { concurrent: true, boundary: true });
        return;
      case 'fwd':
      case 'let':
        return same(x, this.of(other));
      case 'send':
        same(bodies[0].own, this.of(x).payload);
        this.of(x).payload.closure = true;
        return write(PAYLOAD);
      case 'pass':
        same(other, this.of(x).payload);
        return write(PAYLOAD);
      case 'select':
        return write(step.imm);
      case 'sendty':
        return write(POLARITY);
      case 'close':
        return write(CLOSE);
      case 'recv':
        same(dst, this.of(x).payload);
        return same(rest, this.of(x).after(PAYLOAD));
      case 'recvty':
        return same(rest, this.of(x).after(POLARITY));
      case 'case':
        for (const [label, { own }] of bodies.entries()) same(own, this.of(x).after(label));
        return;
      case 'ready':
        if (sorts[x] === 'server') same(dst, this.of(x));
        else {
          this.of(dst)[sorts[x] === 'string' ? 'objects' : 'numbers'] = true;
          this.of(dst).written.add(LAST);
          standsFor(dst, CALLED);
        }
        return standsFor(dst, USED);
      case 'serve':
      case 'affine':
        this.of(x).offers.push(step);
        same(dst, this.of(x).after(op === 'serve' ? CALLED : USED));
        return write(LAST);
      case 'why':
        return same(dst, this.of(x));
      case 'call':
        return same(dst, this.of(x).after(CALLED));
      case 'use':
        return same(rest, this.of(x).after(USED));
      case 'cell':
      case 'empty':
        this.of(x).objects = true;
        if (op === 'cell') same(other, this.of(x).content);
        return write(LAST);
      case 'flush':
        this.flushed.push(x);
        return;
      case 'yield':
        this.of(x).boundary = true;
        break;
      case 'lift':
        standsFor(x, USED);
        break;
      case 'take':
      case 'put':
        same(op === 'take' ? dst : other, this.of(x).content);
        break;
      case 'share':
      case 'sshare':
        same(bodies[0].own, this.of(x));
        break;
    }
    if (rest !== NONE) same(rest, this.of(x));
  }
}

interface Measure {
  readonly runs: number;
  readonly words: number;
  readonly length: number;
}

/** Adds boundaries until the runs from a state are short and few. A cycle has no measure, so it gets one too. */
function limitRuns(state: Protocol, measured: Map<Protocol, Measure | undefined>, depth: number): Measure | undefined {
  if (measured.has(state) || depth > LONGEST_RUN) return measured.get(state);
  measured.set(state, undefined);
  const total = { runs: 0, words: 0, length: 0 };
  for (const key of state.written) {
    const words = Number(hasWord(key));
    let rest: Measure = { runs: 1, words: 0, length: 0 };
    if (!isTerminal(key) && !state.after(key).boundary) {
      const next = limitRuns(state.after(key), measured, depth + 1);
      const fits = next && next.length < LONGEST_RUN && next.words + words <= MOST_WORDS;
      if (fits && (next.runs <= 1 || total.runs + next.runs <= MOST_RUNS)) rest = next;
      else state.after(key).boundary = true;
    }
    total.runs += rest.runs;
    total.words = Math.max(total.words, rest.words + words);
    total.length = Math.max(total.length, rest.length + 1);
  }
  measured.set(state, total);
  return total;
}
