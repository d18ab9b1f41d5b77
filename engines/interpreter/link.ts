import type { Sort } from '../../bytecode-spec/codes.ts';
import { NONE } from '../../bytecode-spec/program.ts';
import { type Executable, ImageWriter } from '../image.ts';
import { KIND, RULES, TAG } from '../layout.ts';
import { type Body, isComputation, isCounted, isWide, type Lowered, reachable, type Step } from '../lower/steps.ts';
import { TYPE } from '../value-layout.ts';
import { emitArithmetic, emitComparison } from './arithmetic.ts';
import { Assembler, codesOf } from './assembler.ts';
import type { InstructionName } from './instructions.ts';
import { orderMoves } from './moves.ts';
import { offsetOf } from './registers.ts';
import { Unit, widenCallers } from './units.ts';
import { emitFail, emitValue } from './values.ts';

/** A named register, at some place in the code. */
export interface LiveRegister {
  readonly name: string;
  readonly variable: number;
  readonly sort: Sort;
  readonly offset: number;
}

export interface Linked extends Executable {
  /** The registers that are in use before the instruction at `pc`. Known only if the linker was asked to describe. */
  readonly registersAt: (pc: number) => readonly LiveRegister[];
  /** Described code keeps a number above the tag of a label, from which this gives its name. */
  readonly labelOf: (tag: number) => string;
}

/** A unit whose code has yet to be written, with the variables that its frame starts with, and their registers. */
interface Waiting {
  readonly unit: Unit;
  readonly variables: readonly number[];
  readonly registers: readonly number[];
}

const RULE_CODES = codesOf(Object.keys(RULES));

/** Lays steps out as the interpreter's instructions, with registers assigned and common pairs fused. */
export function link(program: Lowered, entries: readonly number[], describe = false): Linked {
  return new Linker(program, reachable(program, entries), describe).link(entries);
}

class Linker {
  private readonly image = new ImageWriter();
  private readonly out: Assembler;
  private readonly routines = new Map<number, Unit>();
  private readonly units: Unit[] = [];
  private readonly waiting: (Waiting | undefined)[] = [];
  /** The unit whose code is being written. */
  private unit!: Unit;
  /** The words that are to hold the address of a unit's code, or the size of its frame. */
  private readonly codeWords = new Map<number, Unit>();
  private readonly sizeWords = new Map<number, Unit>();
  /** By the number in a header: the frames of servers and of affine closures. */
  private readonly shapes: { unit: Unit; tagged: number[]; plain: number[] }[] = [];
  private readonly live = new Map<number, LiveRegister[]>();
  private readonly labels: string[] = [];

  constructor(
    private readonly program: Lowered,
    needed: readonly number[],
    private readonly describe: boolean,
  ) {
    const firsts = needed.map((index) => program.routines[index].first);
    this.out = new Assembler(program, this.image, firsts);
    for (const index of needed) {
      const { first, parameters } = program.routines[index];
      const unit = new Unit(first);
      this.units.push(unit);
      this.waiting.push({ unit, variables: parameters, registers: [...parameters.keys()] });
      this.routines.set(index, unit);
    }
  }

  link(entries: readonly number[]): Linked {
    const { out, image, waiting, live, labels } = this;
    for (let at = 0; at < waiting.length; at++) {
      this.write(waiting[at] as Waiting);
      waiting[at] = undefined;
    }
    widenCallers(this.units);
    for (const [address, unit] of this.codeWords) out.fill(address, unit.code);
    for (const [address, unit] of this.sizeWords) out.fill(address, unit.frameSize);
    const siteAt = out.finish();
    for (const [number, { unit, tagged, plain }] of this.shapes.entries()) {
      image.shape(number, unit.frameSize, tagged, plain);
    }
    const starts = entries.map((index) => this.routines.get(index) as Unit);
    return {
      ...image.finish(),
      entries: new Map(starts.map(({ code, frameSize }, at) => [entries[at], { code, frameSize }])),
      siteAt,
      ...descriptions(live, labels),
    };
  }

  private write({ unit, variables, registers: places }: Waiting): void {
    const { registers } = this.out;
    this.unit = unit;
    unit.code = this.out.pc;
    registers.start(unit.reserved);
    for (let at = 0; at < variables.length; at++) registers.assign(variables[at], places[at]);
    this.chain(unit.first);
    unit.registers = Math.max(unit.registers, registers.count);
  }

  private chain(first: Step): void {
    const { out } = this;
    for (let step: Step | undefined = first; step; step = step.next) {
      out.site = step.site;
      if (this.describe) {
        const live = out.registers.variables().map((variable) => ({
          name: this.program.names[variable],
          variable,
          sort: this.program.sorts[variable],
          offset: out.registers.offset(variable),
        }));
        this.live.set(out.pc, live);
      }
      if (isComputation(step.op)) step = this.computation(step);
      else this.action(step);
    }
  }

  /** Gives the last step that this took. */
  private computation(step: Step): Step {
    const { op, args } = step;
    if (op === 'int' || op === 'bool') return step;
    if (args.length === 2 && !isWide(this.program.sorts[args[0]])) {
      if (op === 'add' || op === 'sub' || op === 'mul' || op === 'div' || op === 'rem') {
        return emitArithmetic(this.out, step, op);
      }
      if (op === 'eq' || op === 'ne' || op === 'lt' || op === 'le') {
        const fused = emitComparison(this.out, step, op);
        if (fused) this.branch(fused);
        return fused ?? step;
      }
    }
    emitValue(this.out, step);
    return step;
  }

  /** Follows a conditional instruction that lacks only its last operand. */
  private branch(step: Step): void {
    const { out } = this;
    const otherwise = out.word();
    out.advance(step);
    const before = out.registers.now;
    this.chain(step.bodies[0].first);
    out.registers.undoTo(before);
    out.fill(otherwise, out.pc);
  }

  private action(step: Step): void {
    const { out } = this;
    const { registers } = out;
    const { op, args, imm, dst, bodies } = step;
    const [x, other] = args;
    switch (op) {
      case 'if':
        out.emit('ifNeK', out.read(x), 0);
        return this.branch(step);
      case 'case': {
        out.emit(op, out.read(x));
        const targets = bodies.map(() => out.word());
        const before = registers.now;
        for (const [label, { own, first }] of bodies.entries()) {
          out.fill(targets[label], out.pc);
          registers.rename(x, own);
          this.chain(first);
          registers.undoTo(before);
        }
        return;
      }
      case 'jump':
        return this.jump(step);
      case 'ready':
        return this.ready(step);
      case 'read':
      case 'why':
        out.emit('settle', registers.rename(x, dst), RULE_CODES[op]);
        if (isWide(this.program.sorts[dst])) out.emit('unbox', registers.offset(dst));
        return;
      case 'cut':
      case 'ccut': {
        const signs = op === 'cut' ? [out.sign(step)] : [];
        // The closure has been made by the time that the result is written, so the two may share registers.
        out.emit(op, 0, ...signs);
        const to = out.pc - 4 * (1 + signs.length);
        this.closure(bodies[0]);
        return out.fill(to, out.result(step));
      }
      case 'recv':
      case 'call': {
        const { next } = step;
        const isValue = op === 'recv' && next?.op === 'read' && next.args[0] === dst && !this.describe;
        const [subject, sign] = [out.read(x), out.sign(step)];
        if (step.sign < 0) return out.emit(isValue ? 'recvValue' : op, subject, out.result(step), sign);
        // The machine looks at the sign after it has written what it received, so the two cannot share a register.
        out.emit(op, subject, registers.assign(dst, out.wanted[dst]), sign);
        break;
      }
      case 'recvty':
      case 'take': {
        const [subject, to] = [out.read(x), out.result(step)];
        out.emit(op, subject, to);
        if (op === 'take') out.emit('content', subject, to);
        return;
      }
      case 'mix':
      case 'fork':
        out.emit(op, RULE_CODES[op]);
        this.closure(bodies[0]);
        break;
      case 'share':
      case 'sshare': {
        const split = op === 'share' ? 'fork' : 'mix';
        out.emit('settle', out.read(x), RULE_CODES.share);
        out.emit('retain', out.read(x));
        out.emit(split, RULE_CODES[split]);
        this.closure(bodies[0], x);
        break;
      }
      case 'send':
        out.emit(op, out.read(x));
        this.closure(bodies[0]);
        break;
      case 'serve':
      case 'affine':
        out.emit('serve', out.read(x), (op === 'serve' ? KIND.server : KIND.affine) | (this.shapes.length << 8));
        this.shape(this.closure(bodies[0]), bodies[0].own);
        break;
      case 'wait':
      case 'lift':
        out.emit('settle', out.read(x), op === 'wait' ? RULE_CODES.wait : RULE_CODES.read);
        break;
      case 'pass':
      case 'sendty':
        out.emit('pass', out.read(x), out.read(other), op === 'pass' ? RULE_CODES.send : RULE_CODES.sendty);
        break;
      case 'select':
        out.emit(op, out.read(x), imm, TAG.label | (this.describe ? this.labels.push(step.label) << 8 : 0));
        break;
      case 'fwd':
      case 'force':
      case 'use':
        out.emit(op, ...args.map((variable) => out.read(variable)), out.sign(step));
        break;
      case 'scan':
      case 'eof':
      case 'ask':
        return emitValue(out, step);
      case 'print':
      case 'println':
        out.emit(this.program.sorts[x] === 'int' ? 'printInt' : 'printString', out.read(x), imm);
        break;
      case 'fail':
        return emitFail(out, step);
      case 'drop':
        for (const variable of args) {
          if (isCounted(this.program.sorts[variable])) out.emit('release', out.read(variable));
        }
        break;
      case 'sleep':
        out.emit(op, imm);
        break;
      case 'rename':
        break;
      case 'unreachable':
        return out.emit(op);
      default:
        out.emit(op as InstructionName, ...args.map((variable) => out.read(variable)));
    }
    out.advance(step);
  }

  /** A value stands for its own finished session, so this is at most a move, unless the value has no room for a tag. */
  private ready(step: Step): void {
    const { out } = this;
    const [value] = step.args;
    const constant = out.constant(value);
    if (constant !== undefined) out.emit('int', out.result(step), constant);
    else if (isWide(this.program.sorts[value])) {
      out.emit(
        'box',
        out.result(step),
        out.registers.offset(value),
        TYPE[this.program.sorts[value] as 'long' | 'float'],
      );
    } else if (step.dying.includes(value)) out.registers.rename(value, step.dst);
    else out.emit('move', out.result(step), out.registers.offset(value));
  }

  /** Plans the frame of a body, and adds the operands that make it. Its own register gets a copy of `shared`, if given. */
  private closure({ own, first, captures }: Body, shared = NONE): Waiting {
    const { out } = this;
    const unit = new Unit(first);
    const variables = captures.filter((variable) => out.constant(variable) === undefined);
    const sources = shared === NONE ? variables.slice() : [...variables, shared];
    if (own !== NONE) variables.push(own);
    const registers = unit.arrange(variables, out.wanted);
    this.sizeWords.set(out.word(), unit);
    this.codeWords.set(out.word(), unit);
    out.word(sources.length < variables.length ? offsetOf(registers[sources.length]) : 0);
    out.word(sources.length);
    for (let at = 0; at < sources.length; at++) {
      out.word(out.registers.offset(sources[at]));
      out.word(offsetOf(registers[at]));
    }
    const waiting = { unit, variables, registers };
    this.units.push(unit);
    this.waiting.push(waiting);
    return waiting;
  }

  /** Notes which captures of a closure may hold references. All 64 bits of a long or a float are its own, so it has no tag. */
  private shape({ unit, variables, registers }: Waiting, own: number): void {
    const [tagged, plain]: number[][] = [[], []];
    for (const [at, variable] of variables.entries()) {
      const sort = this.program.sorts[variable];
      if (variable !== own) (sort === 'endpoint' || isCounted(sort) ? tagged : plain).push(offsetOf(registers[at]));
    }
    this.shapes.push({ unit, tagged, plain });
  }

  /** A jump keeps its frame, and moves the arguments to the first registers. */
  private jump({ args, imm }: Step): void {
    const { out, unit } = this;
    const callee = this.routines.get(imm) as Unit;
    callee.addCaller(unit);
    const [constants, wanted]: [number, number][][] = [[], []];
    let spare = offsetOf(args.length);
    for (const [at, variable] of args.entries()) {
      const constant = out.constant(variable);
      if (constant === undefined) {
        wanted.push([offsetOf(at), out.registers.offset(variable)]);
        spare = Math.max(spare, out.registers.offset(variable) + 8);
      } else constants.push([offsetOf(at), constant]);
    }
    const moves = orderMoves(wanted, () => {
      unit.registers = Math.max(unit.registers, (spare - offsetOf(0)) / 8 + 1);
      return spare;
    });
    const joined = constants.length === 0 && moves.length % 2 === 1 ? moves.pop() : undefined;
    for (let at = 0; at < moves.length; at += 2) {
      if (moves[at + 1]) out.emit('moveTwo', ...moves[at], ...moves[at + 1]);
      else out.emit('move', ...moves[at]);
    }
    for (const constant of constants) out.emit('int', ...constant);
    if (joined) out.emit('moveJump', ...joined);
    else out.emit('jump');
    this.codeWords.set(out.word(), callee);
  }
}

/** Apart from the linker, so that what a run keeps of these does not keep all of that. */
function descriptions(
  live: ReadonlyMap<number, readonly LiveRegister[]>,
  labels: readonly string[],
): Pick<Linked, 'registersAt' | 'labelOf'> {
  return { registersAt: (pc) => live.get(pc) ?? [], labelOf: (tag) => labels[(tag >> 8) - 1] };
}
