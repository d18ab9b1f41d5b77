import { NONE, type Site } from '../../bytecode-spec/program.ts';
import { blockSize, type Executable, ImageWriter } from '../image.ts';
import { KIND, RULES, TAG } from '../layout.ts';
import { type Body, eachStep, isCounted, POSITIVE, reachable, type Step, type Verified } from '../lower/steps.ts';
import { INSTRUCTIONS, type InstructionName } from './instructions.ts';
import { offsetOf, orderMoves, Registers, type Unit } from './registers.ts';

/** A named register, at some place in the code. */
export interface LiveRegister {
  readonly name: string;
  readonly variable: number;
  readonly offset: number;
}

export interface Linked extends Executable {
  /** The registers that are in use before the instruction at `pc`. Known only if the linker was asked to describe. */
  readonly registersAt: (pc: number) => readonly LiveRegister[];
  /** Described code keeps a number above the tag of a label, from which this gives its name. */
  readonly labelOf: (tag: number) => string;
}

const CODES = Object.fromEntries(Object.keys(INSTRUCTIONS).map((name, code) => [name, code]));
const RULE_CODES = Object.fromEntries(Object.keys(RULES).map((rule, code) => [rule, code]));
const BRANCHES = { eq: 'ifEq', ne: 'ifNe', lt: 'ifLt', le: 'ifLe' } as const;
const MOST_RESERVED = 8;

/** Variables for registers that the linker needs for one instruction. */
const TEMPORARIES = [-2, -3, -4];

/** Lays verified code out as the interpreter's instructions, with registers assigned and common pairs fused. */
export function link(program: Verified, entries: readonly number[], describe = false): Linked {
  return new Linker(program, describe).link(entries);
}

class Linker {
  private readonly image = new ImageWriter();
  private readonly words: number[] = [];
  private readonly sites = new Map<number, Site>();
  private readonly live = new Map<number, LiveRegister[]>();
  /** Constants have no register until an instruction needs one. */
  private readonly constants = new Map<number, number>();
  /** The register that a variable should have, so that the jump that passes it on need not move it. */
  private readonly wanted = new Map<number, number>();
  private readonly routines = new Map<number, Unit>();
  private readonly pending: [Step, Registers][] = [];
  private readonly units: Unit[] = [];
  /** What is done once every unit has its address and its size. */
  private readonly patches: (() => void)[] = [];
  private readonly shapeWriters: (() => void)[] = [];
  private readonly labels: string[] = [];
  private base = 0;
  private site: Site | undefined;
  private registers!: Registers;
  private temporaries = 0;

  constructor(
    private readonly program: Verified,
    private readonly describe: boolean,
  ) {}

  link(entries: readonly number[]): Linked {
    const needed = reachable(this.program, entries);
    for (const index of needed) this.survey(this.program.routines[index].first);
    for (const index of needed) {
      const { first, parameters } = this.program.routines[index];
      const registers = this.newUnit(first);
      for (const [at, parameter] of parameters.entries()) registers.assign(parameter, at);
      this.routines.set(index, registers.unit);
    }
    this.base = this.image.address;
    for (const [first, registers] of this.pending) {
      registers.unit.code = this.pc;
      this.chain(first, registers);
    }
    for (const largest of this.units.sort((a, b) => b.registers - a.registers)) {
      const reached = [largest];
      for (const { callers } of reached) {
        for (const caller of callers) {
          if (caller.registers >= largest.registers) continue;
          caller.registers = largest.registers;
          reached.push(caller);
        }
      }
    }
    for (const patch of this.patches) patch();
    this.image.words(this.words);
    for (const write of this.shapeWriters) write();
    const starts = entries.map((index) => this.routines.get(index) as Unit);
    return {
      ...this.image.finish(),
      entries: new Map(starts.map((unit, at) => [entries[at], { code: unit.code, frameSize: sizeOf(unit) }])),
      siteAt: (pc) => this.sites.get(pc),
      labelOf: (tag) => this.labels[(tag >> 8) - 1],
      registersAt: (pc) => this.live.get(pc) ?? [],
    };
  }

  private get pc(): number {
    return this.base + this.words.length * 4;
  }

  /** Finds the constants, the string literals, and the registers that variables want. */
  private survey(first: Step): void {
    const steps: Step[] = [];
    eachStep(first, (step) => steps.push(step));
    for (const { op, args, dst, rest, imm } of steps.reverse()) {
      if (op === 'int' || op === 'bool') this.constants.set(dst, imm);
      if (op === 'string') this.image.string(this.program.strings[imm]);
      if (op === 'jump') for (const [at, argument] of args.entries()) this.wanted.set(argument, at);
      const wanted = this.wanted.get(op === 'read' || op === 'why' || op === 'ready' ? dst : rest);
      if (wanted !== undefined && op !== 'jump') this.wanted.set(args[0], wanted);
    }
  }

  private newUnit(first: Step): Registers {
    const arity = (from: Step): number => {
      let most = 0;
      for (let step: Step | undefined = from; step; step = step.next) {
        if (step.op === 'jump') most = Math.max(most, step.args.length);
        if (step.op === 'if' || step.op === 'case')
          for (const body of step.bodies) most = Math.max(most, arity(body.first));
      }
      return most;
    };
    const registers = new Registers({
      code: 0,
      registers: 0,
      reserved: Math.min(arity(first), MOST_RESERVED),
      callers: new Set(),
    });
    this.units.push(registers.unit);
    this.pending.push([first, registers]);
    return registers;
  }

  private emit(name: InstructionName, ...operands: number[]): void {
    if (this.site) this.sites.set(this.pc, this.site);
    this.words.push(CODES[name], ...operands);
  }

  /** Adds a word whose value is known only at the end. */
  private later(value: () => number): void {
    const at = this.words.push(0) - 1;
    this.patches.push(() => {
      this.words[at] = value();
    });
  }

  /** The register of a variable that an instruction reads. */
  private read(variable: number): number {
    const constant = this.constants.get(variable);
    if (constant === undefined) return this.registers.offset(variable);
    const register = this.registers.assign(TEMPORARIES[this.temporaries++]);
    this.emit('int', register, constant);
    return register;
  }

  private sign({ sign }: Step): number {
    return sign >= 0 ? this.read(sign) : Number(sign === POSITIVE);
  }

  /** Frees the registers of what dies at a step. The endpoint that it acts on keeps its own. */
  private advance({ args, rest, dying }: Step): void {
    if (rest !== NONE) this.registers.rename(args[0], rest);
    this.registers.forget(dying);
    this.registers.forget(TEMPORARIES.slice(0, this.temporaries));
    this.temporaries = 0;
  }

  /** Ends the reading of operands, and gives the register for the result. */
  private result(...steps: Step[]): number {
    for (const step of steps) this.advance(step);
    const { dst } = steps[steps.length - 1];
    return this.registers.assign(dst, this.wanted.get(dst));
  }

  /** Plans the frame of a body, and gives what appends its operands. `source` is copied into the body's own register. */
  private closure(
    { own, first, captures }: Body,
    source?: number,
  ): { unit: Unit; offsets: number[]; append: () => void } {
    const inner = this.newUnit(first);
    const held = captures.filter((variable) => !this.constants.has(variable));
    const all = own === NONE ? held : [...held, own];
    for (const variable of all) if (this.wanted.has(variable)) inner.assign(variable, this.wanted.get(variable));
    for (const variable of all) if (!this.wanted.has(variable)) inner.assign(variable);
    const offsets = held.map((variable) => inner.offset(variable));
    const pairs = held.flatMap((variable, at) => [this.registers.offset(variable), offsets[at]]);
    if (source !== undefined) pairs.push(source, inner.offset(own));
    const resumed = own === NONE || source !== undefined ? 0 : inner.offset(own);
    const append = (): void => {
      this.later(() => sizeOf(inner.unit));
      this.later(() => inner.unit.code);
      this.words.push(resumed, pairs.length / 2, ...pairs);
    };
    return { unit: inner.unit, offsets, append };
  }

  private chain(first: Step, registers: Registers): void {
    for (let step: Step | undefined = first; step; step = step.next) {
      this.registers = registers;
      this.site = step.site;
      if (this.describe) {
        const live = [...registers.ofVariable].map(([variable, register]) => ({
          name: this.program.names[variable],
          variable,
          offset: offsetOf(register),
        }));
        this.live.set(this.pc, live);
      }
      step = this.computation(step) ?? this.action(step);
    }
  }

  /** The step that is the only reader of what `step` computes, if nothing but constants comes in between. */
  private consumer({ next, dst }: Step): Step | undefined {
    let step = next;
    while (step && (step.op === 'int' || step.op === 'bool')) step = step.next;
    return step?.dying.includes(dst) && step.args[0] !== step.args[1] && step.args.includes(dst) ? step : undefined;
  }

  /** A constant that can divide with no check. */
  private divisor(variable: number): number | undefined {
    const constant = this.constants.get(variable);
    return constant === 0 || constant === -1 ? undefined : constant;
  }

  /** Emits arithmetic or a comparison, and gives the last step that this took. */
  private computation(step: Step): Step | undefined {
    const { op, args } = step;
    const commutes = op === 'add' || op === 'mul' || op === 'eq' || op === 'ne';
    const [a, b] = commutes && this.constants.has(args[0]) ? [args[1], args[0]] : args;
    const k = op === 'div' || op === 'rem' ? this.divisor(b) : this.constants.get(b);
    const emit = (name: InstructionName, operands: number[], last = step): Step => {
      this.emit(name, last === step ? this.result(step) : this.result(step, last), ...operands);
      return last;
    };
    const user = this.consumer(step);
    switch (op) {
      case 'int':
      case 'bool':
        return step;
      case 'eq':
      case 'ne':
      case 'lt':
      case 'le':
        return user?.op === 'if' ? this.comparison(step, op, a, b, user) : emit(op, [this.read(a), this.read(b)]);
      case 'add':
      case 'sub':
      case 'mul':
      case 'div':
      case 'rem': {
        if (op === 'mul' && k !== undefined && user?.op === 'add') {
          return emit('mulKAdd', [this.read(a), k, this.read(user.args[Number(user.args[0] === step.dst)])], user);
        }
        const modulus = op === 'add' && user?.op === 'rem' ? this.divisor(user.args[1]) : undefined;
        if (modulus !== undefined && k === undefined)
          return emit('addRemK', [this.read(a), this.read(b), modulus], user);
        if (k === undefined) return emit(op, [this.read(a), this.read(b)]);
        return op === 'sub' ? emit('addK', [this.read(a), -k | 0]) : emit(`${op}K`, [this.read(a), k]);
      }
      case 'and':
      case 'or':
      case 'concat':
      case 'compare':
        return emit(op, [this.read(a), this.read(b)]);
      case 'not':
      case 'ord':
        return emit(op, [this.read(a)]);
      case 'show':
        return emit(this.program.sorts[a] === 'int' ? 'showInt' : 'showBool', [this.read(a)]);
      case 'string':
        return emit(op, [this.image.string(this.program.strings[step.imm])]);
      case 'scan':
        return emit(op, [step.imm]);
      case 'ask':
        return emit(op, [this.read(a), this.read(b)]);
      default:
        return undefined;
    }
  }

  private comparison(step: Step, op: keyof typeof BRANCHES, a: number, b: number, user: Step): Step {
    const [left, right] = [this.constants.get(a), this.constants.get(b)];
    const inclusive = Number(op === 'le');
    if (right !== undefined && (op === 'eq' || op === 'ne')) this.emit(`${BRANCHES[op]}K`, this.read(a), right);
    else if (right !== undefined && right < 0x7fffffff) this.emit('ifLtK', this.read(a), right + inclusive);
    else if (left !== undefined && left > -0x80000000) this.emit('ifGtK', this.read(b), left - inclusive);
    else this.emit(BRANCHES[op], this.read(a), this.read(b));
    this.advance(step);
    return this.branch(user);
  }

  /** Follows a conditional instruction that lacks only its last operand. */
  private branch(step: Step): Step {
    const otherwise = this.words.push(0) - 1;
    this.advance(step);
    this.chain(step.bodies[0].first, this.registers.copy());
    this.words[otherwise] = this.pc;
    return step;
  }

  private action(step: Step): Step {
    const { op, args, imm, bodies } = step;
    const { registers } = this;
    const [x, other] = args;
    switch (op) {
      case 'if':
        this.emit('ifNeK', this.read(x), 0);
        return this.branch(step);
      case 'case': {
        const subject = this.read(x);
        this.emit(op, subject);
        const table = this.words.length;
        this.words.length += bodies.length;
        for (const [label, { own, first }] of bodies.entries()) {
          this.words[table + label] = this.pc;
          const inner = registers.copy();
          inner.rename(x, own);
          this.chain(first, inner);
        }
        return step;
      }
      case 'jump':
        this.jump(step);
        return step;
      case 'ready': {
        const constant = this.constants.get(x);
        if (constant !== undefined) this.emit('int', this.result(step), constant);
        else if (step.dying.includes(x)) registers.rename(x, step.dst);
        else this.emit('move', this.result(step), registers.offset(x));
        return step;
      }
      case 'read':
      case 'why':
        this.emit('settle', registers.rename(x, step.dst), RULE_CODES[op]);
        return step;
      case 'cut':
      case 'ccut': {
        const signs = op === 'cut' ? [this.sign(step)] : [];
        const { append } = this.closure(bodies[0]);
        this.emit(op, this.result(step), ...signs);
        append();
        return step;
      }
      case 'recv':
      case 'call': {
        const { next, dst } = step;
        const isValue = op === 'recv' && next?.op === 'read' && next.args[0] === dst && !this.describe;
        const [subject, sign] = [this.read(x), this.sign(step)];
        if (step.sign < 0) {
          this.emit(isValue ? 'recvValue' : op, subject, this.result(step), sign);
          return step;
        }
        // The machine looks at the sign after it has written what it received, so the two cannot share a register.
        this.emit(op, subject, registers.assign(dst, this.wanted.get(dst)), sign);
        break;
      }
      case 'recvty':
      case 'take': {
        const [subject, to] = [this.read(x), this.result(step)];
        this.emit(op, subject, to);
        if (op === 'take') this.emit('content', subject, to);
        return step;
      }
      case 'mix':
      case 'fork':
        this.emit(op, RULE_CODES[op]);
        this.closure(bodies[0]).append();
        break;
      case 'share':
      case 'sshare':
        this.emit('settle', this.read(x), RULE_CODES.share);
        this.emit('retain', this.read(x));
        this.emit(op === 'share' ? 'fork' : 'mix', op === 'share' ? RULE_CODES.fork : RULE_CODES.mix);
        this.closure(bodies[0], this.read(x)).append();
        break;
      case 'send':
        this.emit(op, this.read(x));
        this.closure(bodies[0]).append();
        break;
      case 'serve':
      case 'affine': {
        const number = this.shapeWriters.length;
        const { unit, offsets, append } = this.closure(bodies[0]);
        this.shapeWriters.push(() => this.image.shape(number, sizeOf(unit), offsets));
        this.emit('serve', this.read(x), (op === 'serve' ? KIND.server : KIND.affine) | (number << 8));
        append();
        break;
      }
      case 'wait':
      case 'lift':
        this.emit('settle', this.read(x), op === 'wait' ? RULE_CODES.wait : RULE_CODES.read);
        break;
      case 'pass':
      case 'sendty':
        this.emit('pass', this.read(x), this.read(other), op === 'pass' ? RULE_CODES.send : RULE_CODES.sendty);
        break;
      case 'select':
        this.emit(op, this.read(x), imm, TAG.label | (this.describe ? this.labels.push(step.label) << 8 : 0));
        break;
      case 'fwd':
      case 'force':
      case 'use':
        this.emit(op, ...args.map((variable) => this.read(variable)), this.sign(step));
        break;
      case 'print':
      case 'println': {
        let printed = this.read(x);
        if (this.program.sorts[x] === 'bool') {
          const text = registers.assign(TEMPORARIES[this.temporaries++]);
          this.emit('showBool', text, printed);
          printed = text;
        }
        this.emit(this.program.sorts[x] === 'int' ? 'printInt' : 'printString', printed, Number(op === 'println'));
        break;
      }
      case 'drop':
        for (const variable of args)
          if (isCounted(this.program.sorts[variable])) this.emit('release', this.read(variable));
        break;
      case 'sleep':
        this.emit(op, imm);
        break;
      case 'rename':
        break;
      case 'unreachable':
        this.emit(op);
        break;
      default:
        this.emit(op as InstructionName, ...args.map((variable) => this.read(variable)));
    }
    this.advance(step);
    return step;
  }

  /** A jump keeps its frame, and moves the arguments to the first registers. */
  private jump({ args, imm }: Step): void {
    const { registers } = this;
    const callee = this.routines.get(imm) as Unit;
    callee.callers.add(registers.unit);
    const constants = args.flatMap((variable, at) => (this.constants.has(variable) ? [at] : []));
    const wanted = args.flatMap((variable, at): [number, number][] =>
      this.constants.has(variable) ? [] : [[offsetOf(at), registers.offset(variable)]],
    );
    let spare = args.length;
    for (const register of registers.ofVariable.values()) spare = Math.max(spare, register + 1);
    const moves = orderMoves(wanted, () => {
      registers.unit.registers = Math.max(registers.unit.registers, spare + 1);
      return offsetOf(spare);
    });
    const last = constants.length === 0 && moves.length % 2 === 1 ? moves.pop() : undefined;
    for (let at = 0; at < moves.length; at += 2) {
      if (moves[at + 1]) this.emit('moveTwo', ...moves[at], ...moves[at + 1]);
      else this.emit('move', ...moves[at]);
    }
    for (const at of constants) this.emit('int', offsetOf(at), this.constants.get(args[at]) as number);
    if (last) this.emit('moveJump', ...last);
    else this.emit('jump');
    this.later(() => callee.code);
  }
}

/** Frames come in few sizes, so that a freed one is likely to fit the next. */
function sizeOf({ registers }: Unit): number {
  return blockSize((offsetOf(registers) + 15) & ~15);
}
