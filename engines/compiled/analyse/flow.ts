import { NONE } from '../../../bytecode-spec/program.ts';
import { eachStep, isCounted, isRead, type Lowered, type Step } from '../../lower/steps.ts';
import { components } from '../graph.ts';
import type { Width } from '../ir/ir.ts';
import {
  CALLED,
  CLOSE,
  type Family,
  FINAL,
  type Key,
  limitRuns,
  PAYLOAD,
  POLARITY,
  Protocol,
  USED,
} from './protocol.ts';

const onwards = (state: Protocol): Protocol[] =>
  state.offersOf('affine').length > 0 ? [...state.successors, state.after(USED)] : state.successors;

/** Gives the states that are joined by messages, or by a `use`, one family. */
function findFamilies(states: Iterable<Protocol>): void {
  const neighbours = new Map<Protocol, Protocol[]>();
  const link = (from: Protocol, to: Protocol): unknown => neighbours.get(from)?.push(to) ?? neighbours.set(from, [to]);
  const groups = components(states, (state) => {
    const successors = onwards(state);
    for (const next of successors) {
      link(state, next);
      link(next, state);
    }
    return successors;
  });
  for (const group of groups) {
    const family: Family = group[0].family ?? { isRecursive: false };
    family.isRecursive ||= group.length > 1 || onwards(group[0]).includes(group[0]);
    const members = new Set(group[0].family ? [] : [group[0]]);
    for (const member of members) {
      member.family = family;
      for (const neighbour of neighbours.get(member) ?? []) members.add(neighbour);
    }
  }
}

/**
 * Flow analysis by unification: endpoints that can meet, or flow to the same place, are at the same protocol state. It
 * looks at no types, so generic code is just another user of the states that reach it.
 */
export class Flow {
  /** Whether the program ever has a right side of `par` waiting. */
  hasMix = false;
  /** Whether some server holds a string or a compound. */
  serversHoldValues = false;
  private readonly byVariable: Protocol[] = [];
  private readonly servesAndReads: Step[] = [];
  private readonly servers = new Map<Protocol, Step[]>();
  private readonly reads = new Map<Protocol, Step[]>();
  private readonly flushed: number[] = [];

  constructor(
    private readonly program: Lowered,
    routines: readonly number[],
  ) {
    for (const index of routines) eachStep(program.routines[index].first, (step) => this.visit(step));
    const states = new Set<Protocol>();
    this.byVariable.forEach((protocol) => void states.add(protocol.root));
    for (const way of ['concurrent', 'sequential'] as const) {
      const reached = new Set([...states].filter((state) => state[way]));
      for (const state of reached) {
        state[way] = true;
        for (const next of state.successors) reached.add(next);
      }
    }
    for (const variable of this.flushed) this.of(variable).boundary ||= this.of(variable).concurrent;
    const measured = new Map<Protocol, undefined>();
    for (const state of states) limitRuns(state, measured);
    findFamilies(states);
    for (const step of this.servesAndReads) {
      const [steps, name] = step.op === 'serve' ? [this.servers, step.bodies[0].own] : [this.reads, step.args[0]];
      if (!steps.get(this.of(name))?.push(step)) steps.set(this.of(name), [step]);
    }
  }

  /** The steps that wait for messages at this state. */
  readsAt(state: Protocol): readonly Step[] {
    return this.reads.get(state) ?? [];
  }

  /** The `serve` steps whose sessions with a client start at this state. */
  serversAt(state: Protocol): readonly Step[] {
    return this.servers.get(state) ?? [];
  }

  /** The state of an endpoint, or of the session that gave a server. */
  of(variable: number): Protocol {
    this.byVariable[variable] ??= new Protocol();
    return this.byVariable[variable].root;
  }

  /** The width of a word that can hold whatever the variable may be. */
  widthOf(variable: number): Width {
    const sort = this.program.sorts[variable];
    if (sort === 'endpoint') return this.of(variable).width;
    if (sort === 'server') return this.of(variable).finalWidth;
    return sort === 'long' ? 'i64' : sort === 'float' ? 'f64' : 'i32';
  }

  /** Whether a variable's word is a reference that has to be given up. */
  isReference(variable: number): boolean {
    const sort = this.program.sorts[variable];
    if (sort === 'server') return !this.of(variable).endsInNumber;
    return sort === 'endpoint' ? !this.of(variable).isNumber : isCounted(sort);
  }

  private isCountedValue(variable: number): boolean {
    const sort = this.program.sorts[variable];
    return sort === 'string' || sort === 'compound';
  }

  private visit(step: Step): void {
    const { op, args, dst, rest, bodies } = step;
    const { sorts, routines } = this.program;
    const [x, other] = args;
    const same = (variable: number, protocol: Protocol): void => Protocol.unify(this.of(variable), protocol);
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
    if (op === 'cut' || op === 'call') this.of(dst).readers++;
    if (isRead(op)) this.of(x).readers++;
    if (isRead(op) || op === 'serve') this.servesAndReads.push(step);
    switch (op) {
      case 'ask':
        // An endpoint goes to the host, and comes from it, as an address.
        for (const name of [other, dst]) if (sorts[name] === 'endpoint') this.of(name).boundary = true;
        return;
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
          if (isCounted(sorts[x])) this.of(dst).objects = true;
          else this.of(dst).numbers.add(this.widthOf(x));
          this.of(dst).written.add(FINAL);
          standsFor(dst, CALLED);
        }
        return standsFor(dst, USED);
      case 'serve':
      case 'affine':
        this.of(x).offers.push(step);
        this.serversHoldValues ||= op === 'serve' && bodies[0].captures.some((name) => this.isCountedValue(name));
        same(dst, this.of(x).after(op === 'serve' ? CALLED : USED));
        return write(FINAL);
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
        return write(FINAL);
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
