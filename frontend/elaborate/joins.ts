import type { Op } from '../../bytecode-spec/opcodes.ts';
import {
  type Block,
  type Instruction,
  instruction,
  type Parameter,
  type Process,
} from '../../bytecode-spec/program.ts';
import type { TypeTable } from '../../bytecode-spec/types.ts';
import { renumbered } from '../emit/renumber.ts';
import type { Label, Output, Step } from './code.ts';

// Bytecode has no labels. What a label stands for becomes a join: a process of its own, whose parameters are those of
// the label and then the variables that are live there.
//
//     block L { if c { goto L(1) }; goto L(2) }; print x + n       if c { jump join(1, n) }; jump join(2, n)
//                                                                  join(x, n) { print x + n }
//
// A loop is a join that jumps to itself. Each jump lists all that is live, so where that is very much, a block that
// only computes a value becomes a cut, and what follows it stays where it is:
//
//     cut r { if c { let r 1 }; let r 2 }; read x r; print x + n

/** The most variables that are carried past an expression. More would make the code quadratic in the source. */
export const MOST_CARRIED = 64;

/** Each such cut is one more level of nesting than the source has, and the bytecode has room for only so many. */
const MOST_NESTED_CUTS = 16;

/** The program that the joins are added to. */
export interface JoinedProgram {
  readonly types: TypeTable;
  readonly processes: Process[];
  readonly work: {
    /** Counts the variables that jumps and joins list. */
    countCarried(count: number): void;
    /** Whether those are so many that every expression should use a cut. */
    readonly carriesMuch: boolean;
  };
}

/** How a label is reached: by a jump to a process, or by providing the endpoint of a cut, which is all that is live. */
interface Target {
  readonly process: number | undefined;
  readonly live: readonly number[];
}

/** Instructions from the last to the first, and the variables that they need from outside. */
interface Converted {
  readonly reversed: Instruction[];
  readonly live: Set<number>;
}

/** The core terms of the process `name`. Adds its joins to the program. */
export function withJoins(
  program: JoinedProgram,
  output: Output,
  name: string,
  steps: readonly Step[],
): readonly Instruction[] {
  if (!output.hasLabels) return steps as readonly Instruction[];
  return new Joiner(program, output, name).convert(steps).reversed.reverse();
}

class Joiner {
  private readonly targets = new Map<Label, Target>();
  /** The endpoints of the cuts that stand for blocks. */
  private readonly results = new Map<number, Parameter>();
  private cutsAround = 0;

  constructor(
    private readonly program: JoinedProgram,
    private readonly output: Output,
    private readonly name: string,
  ) {}

  /** Goes backwards, so that what is live at a label is known before any `goto` that names it. */
  convert(steps: readonly Step[]): Converted {
    let rest: Converted = { reversed: [], live: new Set() };
    for (let at = steps.length - 1; at >= 0; at--) {
      const step = steps[at];
      const label = step.label as Label;
      if (step.op === 'block') rest = this.block(step, label, rest);
      else if (step.op === 'loop') prepend(rest, this.loop(step, label));
      else if (step.op === 'goto') prepend(rest, this.goto(step, label));
      else prepend(rest, this.plain(step, step.op, rest.live));
    }
    return rest;
  }

  private plain(step: Step, op: Op, live: Set<number>): Instruction {
    live.delete(step.dst);
    if (step.blocks.length === 0 && !step.label) return step as Instruction;
    const blocks = step.blocks.map(({ own, code }) => this.inner(own, code, live));
    const spent = step.label ? this.targetOf(step.label).live.filter((each) => !this.output.copyables.has(each)) : [];
    return instruction(op, { ...step, op, args: [...step.args, ...spent], blocks });
  }

  /** Converts a closure or a branch, and adds what it needs to `live`. */
  private inner(own: number, code: readonly Step[], live: Set<number>): Block {
    const converted = this.convert(code);
    for (const variable of converted.live) if (variable !== own) live.add(variable);
    return { captures: [], own, code: converted.reversed.reverse() };
  }

  private block(step: Step, label: Label, rest: Converted): Converted {
    for (const parameter of label.parameters) rest.live.delete(parameter);
    if (label.mayBeCut !== undefined && this.prefersCut(label, rest.live.size)) {
      return this.cut(step, label, label.mayBeCut, rest);
    }
    const target = this.reserve(label, rest.live);
    this.define(target, label, 'join', rest.reversed.reverse());
    return this.convert(step.blocks[0].code);
  }

  private prefersCut({ endpoints }: Label, live: number): boolean {
    // Inside a cut, the endpoints that are outside it do not matter.
    if (!endpoints && this.cutsAround === 0) return true;
    return (live > MOST_CARRIED || this.program.work.carriesMuch) && this.cutsAround < MOST_NESTED_CUTS;
  }

  private cut({ blocks, site }: Step, label: Label, type: number, rest: Converted): Converted {
    const [own, reader] = [this.output.variables++, this.output.variables++];
    this.results.set(own, { name: '', sort: 'endpoint', type });
    this.targets.set(label, { process: undefined, live: [own] });
    this.cutsAround++;
    const closure = this.inner(own, blocks[0].code, rest.live);
    this.cutsAround--;
    rest.reversed.push(
      instruction('read', { dst: label.parameters[0], args: [reader], site }),
      instruction('cut', { dst: reader, types: [type], blocks: [closure], site }),
    );
    return rest;
  }

  /** Gives the jump that enters the loop. */
  private loop(step: Step, label: Label): Instruction {
    const [{ code }] = step.blocks;
    const target = this.reserve(label, this.takenFromOutside(code, label.firstInner, new Set(label.movedOut)));
    this.define(target, label, 'loop', this.convert(code).reversed.reverse());
    return this.goto(step, label);
  }

  /** What is live at the head of a loop: the outer variables that it reads, and those that are live where it ends. */
  private takenFromOutside(steps: readonly Step[], firstInner: number, live: Set<number>): Set<number> {
    for (const { args, blocks, label } of steps) {
      for (const variable of args) if (variable < firstInner) live.add(variable);
      const target = label && this.targets.get(label);
      if (target) for (const variable of target.live) live.add(variable);
      for (const { code } of blocks) this.takenFromOutside(code, firstInner, live);
    }
    return live;
  }

  private goto({ args, site }: Step, label: Label): Instruction {
    const { process, live } = this.targetOf(label);
    if (process === undefined) return instruction('let', { args: [...live, ...args], site });
    this.program.work.countCarried(args.length + live.length + label.typeVariables);
    const types = this.program.types.variables(label.typeVariables);
    return instruction('jump', { imm: process, types, args: [...args, ...live], site });
  }

  private targetOf(label: Label): Target {
    return this.targets.get(label) as Target;
  }

  /** Gives a label its place among the processes. */
  private reserve(label: Label, live: ReadonlySet<number>): Target {
    const { processes, work } = this.program;
    work.countCarried(label.parameters.length + live.size);
    const process = processes.push({ name: '', typeParameters: 0, parameters: [], code: [instruction('end')] }) - 1;
    const target = { process, live: [...live].sort((a, b) => a - b) };
    this.targets.set(label, target);
    return target;
  }

  private define({ process, live }: Target, label: Label, role: string, code: readonly Instruction[]): void {
    const arriving = [...label.parameters, ...live];
    const parameters = arriving.map(
      (each) => (this.output.copyables.get(each) ?? this.results.get(each) ?? label.endpoints?.get(each)) as Parameter,
    );
    this.program.processes[process as number] = {
      name: `${this.name}.${role}`,
      typeParameters: label.typeVariables,
      parameters,
      code: renumbered(code, arriving),
    };
  }
}

function prepend({ reversed, live }: Converted, first: Instruction): void {
  reversed.push(first);
  for (const variable of first.args) live.add(variable);
}
