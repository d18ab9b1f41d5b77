import { NONE, type Site } from '../../bytecode-spec/program.ts';
import type { ValueType } from '../../bytecode-spec/value-types.ts';
import type { ImageWriter } from '../image.ts';
import { eachStep, type Lowered, POSITIVE, type Step } from '../lower/steps.ts';
import { INSTRUCTIONS, type InstructionName } from './instructions.ts';
import { Registers } from './registers.ts';

/** The position of each name in a table, which is its code for the machine. */
export const codesOf = (names: readonly string[]): Readonly<Record<string, number>> =>
  Object.fromEntries(names.map((name, code) => [name, code]));

const CODES = codesOf(Object.keys(INSTRUCTIONS));

/** The most registers that one instruction needs for its constants. Only a tuple has more, and it makes its own. */
const TEMPORARIES = 4;

/** Writes the interpreter's instructions, and turns the variables of steps into their operands. */
export class Assembler {
  readonly registers: Registers;
  /** By variable: the register that it should have, so that the jump that passes it on need not move it, or `NONE`. */
  readonly wanted: Int32Array;
  /** That of the instructions which are written next. */
  site: Site | undefined;
  /** An int or a bool that is a constant has no register until an instruction needs one. */
  private readonly isConstant: Uint8Array;
  /** By variable: that constant, or the address of a string literal. */
  private readonly values: Int32Array;
  private readonly base: number;
  private words = new Int32Array(256);
  private length = 0;
  /** The addresses at which the site changes, and what it changes to. */
  private readonly siteStarts: number[] = [0];
  private readonly sites: (Site | undefined)[] = [undefined];
  private temporaries = 0;

  /** The code of the routines that start at `firsts` is to follow whatever the image has, once their literals are there. */
  constructor(
    readonly program: Lowered,
    readonly image: ImageWriter,
    firsts: readonly Step[],
  ) {
    const variables = program.sorts.length;
    this.registers = new Registers(variables + TEMPORARIES);
    this.wanted = new Int32Array(variables).fill(NONE);
    this.isConstant = new Uint8Array(variables);
    this.values = new Int32Array(variables);
    const literals = new Map<number, number>();
    for (const first of firsts) this.survey(first, literals);
    this.base = image.address;
  }

  /** The address of the next word. */
  get pc(): number {
    return this.base + this.length * 4;
  }

  emit(name: InstructionName, ...operands: number[]): void {
    if (this.site !== this.sites[this.sites.length - 1]) {
      this.siteStarts.push(this.pc);
      this.sites.push(this.site);
    }
    this.word(CODES[name]);
    for (const operand of operands) this.word(operand);
  }

  /** Adds a word, and gives its address. */
  word(value = 0): number {
    if (this.length === this.words.length) {
      const larger = new Int32Array(this.length * 2);
      larger.set(this.words);
      this.words = larger;
    }
    this.words[this.length] = value;
    return this.base + this.length++ * 4;
  }

  list(words: readonly number[]): void {
    this.word(words.length);
    for (const word of words) this.word(word);
  }

  /** Sets a word whose value was not known when it was added. */
  fill(address: number, value: number): void {
    this.words[(address - this.base) >> 2] = value;
  }

  /** Puts the code into the image, and gives what finds the site of an address in it. */
  finish(): (pc: number) => Site | undefined {
    this.image.block(this.words.subarray(0, this.length));
    return siteFinder(this.siteStarts, this.sites);
  }

  constant(variable: number): number | undefined {
    return this.isConstant[variable] ? this.values[variable] : undefined;
  }

  /** The address of the literal that a `string` step gives. */
  literal({ dst }: Step): number {
    return this.values[dst];
  }

  /** The register of a variable that an instruction reads. */
  read(variable: number): number {
    if (!this.isConstant[variable]) return this.registers.offset(variable);
    const register = this.registers.assign(this.wanted.length + this.temporaries++);
    this.emit('int', register, this.values[variable]);
    return register;
  }

  sign({ sign }: Step): number {
    return sign >= 0 ? this.read(sign) : Number(sign === POSITIVE);
  }

  /** Frees the registers of what dies at a step. The endpoint that it acts on keeps its own. */
  advance({ args, rest, dying }: Step): void {
    const { registers } = this;
    if (rest !== NONE) registers.rename(args[0], rest);
    for (const variable of dying) registers.forget(variable);
    while (this.temporaries > 0) registers.forget(this.wanted.length + --this.temporaries);
  }

  /** Ends the reading of a step's operands, and gives the register for its result. */
  result(step: Step): number {
    this.advance(step);
    return this.registers.assign(step.dst, this.wanted[step.dst]);
  }

  /** Finds the constants and the registers that variables want, and puts the literals into the image. */
  private survey(first: Step, literals: Map<number, number>): void {
    const { wanted, values } = this;
    const steps: Step[] = [];
    eachStep(first, (step) => steps.push(step));
    for (const { op, args, dst, rest, imm, items } of steps.reverse()) {
      if (op === 'int' || op === 'bool') {
        this.isConstant[dst] = 1;
        values[dst] = imm;
      } else if (op === 'string') {
        values[dst] = literals.get(imm) ?? this.image.string(this.program.strings[imm]);
        literals.set(imm, values[dst]);
      } else if (op === 'array') {
        values[dst] = this.image.literal(items, this.program.valueTypes[dst] as ValueType);
      } else if (op === 'jump') {
        for (let at = 0; at < args.length; at++) wanted[args[at]] = at;
      } else {
        // These steps leave their result in the register of their first operand.
        const heir = op === 'read' || op === 'why' || op === 'ready' ? dst : rest;
        if (heir !== NONE && wanted[heir] !== NONE) wanted[args[0]] = wanted[heir];
      }
    }
  }
}

function siteFinder(starts: readonly number[], sites: readonly (Site | undefined)[]): (pc: number) => Site | undefined {
  return (pc) => {
    let [low, high] = [0, starts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (starts[middle] <= pc) low = middle;
      else high = middle;
    }
    return sites[low];
  };
}
