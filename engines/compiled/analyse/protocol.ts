import type { Step } from '../../lower/steps.ts';
import type { Width } from '../ir/ir.ts';
import { TUNING } from '../tuning.ts';

// A protocol state is a place in a session at which endpoints may meet. What the whole program does at a state decides
// how sessions are represented there. A run is a sequence of messages that is always handed over in one piece, and a
// boundary is a state at which one run ends and the next begins.

/** What a message is: a label, from 0 up, or one of these. */
export type Key = number;
export const PAYLOAD: Key = -1;
export const POLARITY: Key = -2;
export const CLOSE: Key = -3;
/** The value, server, affine closure or cell that ends a session. */
export const FINAL: Key = -4;

/** The other ways from one state to another: to what is sent, to the body of an offer, and to a cell's content. */
export const [SENT, USED, CALLED, HELD] = [-5, -6, -7, -8];

export const isTerminal = (key: Key): boolean => key === CLOSE || key === FINAL;
export const hasWord = (key: Key): boolean => key < 0 && key !== CLOSE;

export type Run = readonly Key[];

/** Whether the session goes on after the run. */
export const goesOn = (run: Run): boolean => !isTerminal(run[run.length - 1]);

/** The states that one session may pass through. */
export interface Family {
  isRecursive: boolean;
}

export class Protocol {
  /** A run of messages may end here, so a reader may find a suspended writer in place of more. */
  boundary = false;
  /** Whether a concurrent session may come here, and whether one that started as sequential may. */
  concurrent = false;
  sequential = false;
  /** A closure may be sent for a session that starts here. */
  closure = false;
  /** What may end a session here: numbers and booleans, by their widths, and other values or cells. */
  readonly numbers = new Set<Width>();
  objects = false;
  /** The `serve` and `affine` steps that may end a session here. */
  readonly offers: Step[] = [];
  /** How many steps may leave a frame that waits for messages here. */
  readers = 0;
  readonly written = new Set<Key>();
  readonly edges = new Map<Key, Protocol>();
  family: Family | undefined;
  private merged: Protocol | undefined;
  private knownRuns: Run[] | undefined;
  private offersByOp: Partial<Record<string, Step[]>> = {};
  private indexes: Map<string, number> | undefined;

  /** The state that this one has been unified with. */
  get root(): Protocol {
    let root: Protocol = this;
    while (root.merged) root = root.merged;
    for (let at: Protocol = this; at.merged; ) [at.merged, at] = [root, at.merged];
    return root;
  }

  /** Makes two states one, and so the states that follow them. */
  static unify(first: Protocol, second: Protocol): void {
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
      a.objects ||= b.objects;
      a.readers += b.readers;
      for (const width of b.numbers) a.numbers.add(width);
      for (const offer of b.offers) a.offers.push(offer);
      for (const key of b.written) a.written.add(key);
      for (const [key, target] of b.edges) {
        const known = a.edges.get(key);
        if (known) pending.push(known, target);
        else a.edges.set(key, target);
      }
    }
  }

  after(key: Key): Protocol {
    const { edges } = this.root;
    if (!edges.has(key)) edges.set(key, new Protocol());
    return (edges.get(key) as Protocol).root;
  }

  /** The states that one more message leads to. */
  get successors(): Protocol[] {
    return [...this.written].flatMap((key) => (isTerminal(key) ? [] : this.after(key)));
  }

  get payload(): Protocol {
    return this.after(SENT);
  }

  get content(): Protocol {
    return this.after(HELD);
  }

  /** The offers that are servers, or those that are affine closures. */
  offersOf(op: 'serve' | 'affine'): readonly Step[] {
    this.offersByOp[op] ??= this.offers.filter((offer) => offer.op === op);
    return this.offersByOp[op];
  }

  /** A port carries whole runs, so none stands in the middle of one. */
  get mayHavePort(): boolean {
    return this.concurrent && this.boundary;
  }

  get isAlwaysConcurrent(): boolean {
    return this.concurrent && !this.sequential;
  }

  /** Whether the item that ends a session here is always a number of one width, which then needs no box. */
  get endsInNumber(): boolean {
    return this.numbers.size === 1 && !this.objects && this.offers.length === 0;
  }

  /** Whether a negative endpoint here is nothing but the item that ended its session, with no code behind it. */
  get isValue(): boolean {
    const isFinal = this.written.size === 1 && this.written.has(FINAL);
    return isFinal && !this.boundary && !this.closure && this.offers.length === 0;
  }

  get isNumber(): boolean {
    return this.endsInNumber && this.isValue;
  }

  /** The width of the item that ends a session here. */
  get finalWidth(): Width {
    return this.endsInNumber ? [...this.numbers][0] : 'i32';
  }

  /** The width of a word that holds any endpoint at this state. */
  get width(): Width {
    return this.isNumber ? this.finalWidth : 'i32';
  }

  /** Every run that can be written from here. */
  get runs(): Run[] {
    this.knownRuns ??= [...this.written]
      .sort((a, b) => a - b)
      .flatMap((key) =>
        isTerminal(key) || this.after(key).boundary ? [[key]] : this.after(key).runs.map((run) => [key, ...run]),
      );
    return this.knownRuns;
  }

  indexOf(run: Run): number {
    this.indexes ??= new Map(this.runs.map((each, index) => [String(each), index]));
    const index = this.indexes.get(String(run));
    if (index === undefined) throw new Error('the flow analysis missed a run of messages');
    return index;
  }

  /** The widths of the words that a run from here carries. */
  widthsOf(run: Run): Width[] {
    const widths: Width[] = [];
    let at: Protocol = this;
    for (const key of run) {
      if (hasWord(key)) widths.push(key === FINAL ? at.finalWidth : key === PAYLOAD ? at.payload.width : 'i32');
      if (!isTerminal(key)) at = at.after(key);
    }
    return widths;
  }

  /** With so many runs or readers, frames have no entry for each run, and messages go through the heap. */
  get isWide(): boolean {
    const runs = this.runs.length;
    return runs > TUNING.runsAtState || (runs > 2 && runs * this.readers > TUNING.entriesAtState);
  }

  /** Whether all that is left of a session here is one answer, which a WebAssembly function can return. */
  get isAnswer(): boolean {
    return !this.boundary && this.hasOneAnswer;
  }

  /** If a session here is one run of messages and then one answer, as a function's is: the state of that answer. */
  get answerState(): Protocol | undefined {
    const [run, ...others] = this.runs;
    if (!run || others.length > 0 || !goesOn(run) || this.concurrent) return undefined;
    const end = run.reduce((state: Protocol, key) => state.after(key), this);
    return end.hasOneAnswer ? end : undefined;
  }

  /** The same, but the writer may also be suspended here. A procedure in which it is has to be given up. */
  get hasOneAnswer(): boolean {
    return !this.concurrent && !this.closure && this.runs.length === 1 && !goesOn(this.runs[0]);
  }
}

interface Measure {
  readonly runs: number;
  readonly words: number;
  readonly length: number;
}

/** Adds boundaries until the runs from a state are short and few. A cycle has no measure, so it gets one too. */
export function limitRuns(
  state: Protocol,
  measured: Map<Protocol, Measure | undefined>,
  depth = 0,
): Measure | undefined {
  if (measured.has(state) || depth > TUNING.messagesInRun) return measured.get(state);
  measured.set(state, undefined);
  const total = { runs: 0, words: 0, length: 0 };
  for (const key of state.written) {
    const words = Number(hasWord(key));
    let rest: Measure = { runs: 1, words: 0, length: 0 };
    if (!isTerminal(key) && !state.after(key).boundary) {
      const next = limitRuns(state.after(key), measured, depth + 1);
      const fits = next && next.length < TUNING.messagesInRun && next.words + words <= TUNING.wordsInRun;
      if (fits && (next.runs <= 1 || total.runs + next.runs <= TUNING.runsAtState)) rest = next;
      else state.after(key).boundary = true;
    }
    total.runs += rest.runs;
    total.words = Math.max(total.words, rest.words + words);
    total.length = Math.max(total.length, rest.length + 1);
  }
  measured.set(state, total);
  return total;
}
