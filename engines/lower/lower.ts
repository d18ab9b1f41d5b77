import { eachInstruction, type Process } from '../../bytecode-spec/program.ts';
import type { Typing } from '../../bytecode-spec/verify.ts';
import { ProcessGroups } from './groups.ts';
import { placeHandovers } from './handovers.ts';
import { ProcessLowering } from './processes.ts';
import { runSilentSidesFirst } from './silent-sides.ts';
import type { Lowered, Routine, Step } from './steps.ts';
import { placeTakeOuts } from './take-outs.ts';
import { Variables } from './variables.ts';

/**
 * Turns verified bytecode into steps. It checks nothing and cannot fail. Each process goes through these passes:
 *
 * 1. processes.ts and values.ts make a step or a few of each instruction, over variables in place of registers.
 * 2. early-parts.ts and late-updates.ts put the reads of a container before an update of what it holds.
 * 3. liveness.ts chains the steps of each block, and adds a `retain` or a `drop` wherever a count must change.
 * 4. silent-sides.ts runs the right side of a `par` first where nothing can tell.
 * 5. handovers.ts removes each `force` that is not needed, and adds each `flush` that is.
 * 6. take-outs.ts lets an element of an array or a map be updated in place.
 *
 * A process is lowered only when its steps are first asked for, so loading costs little. The last three passes look across
 * jumps, both ways, so its whole group is lowered with it. `asWritten` leaves out 2, 4 and 6, for a run that people watch.
 */
export function lower(typing: Typing, asWritten = false): Lowered {
  const { processes, strings, exports, commands } = typing.module;
  const lowering = new Lowering(typing, asWritten);
  const { sorts, valueTypes, names } = lowering.variables;
  const routines = processes.map(({ name }, index) => new LazyRoutine(lowering, index, name));
  return { routines, strings, exports, commands, sorts, valueTypes, names, stepCount: typing.results.length };
}

class LazyRoutine implements Routine {
  constructor(
    private readonly lowering: Lowering,
    private readonly index: number,
    readonly name: string,
  ) {}

  get parameters(): readonly number[] {
    return this.lowering.routine(this.index).parameters;
  }

  get first(): Step {
    return this.lowering.routine(this.index).first;
  }
}

class Lowering {
  readonly variables = new Variables();
  /** By process, with gaps for those that have not been lowered. */
  private readonly routines: Routine[];
  private readonly processLowering: ProcessLowering;
  private whole: { groups: ProcessGroups; concurrent: boolean } | undefined;

  constructor(
    private readonly typing: Typing,
    private readonly asWritten: boolean,
  ) {
    this.processLowering = new ProcessLowering(typing, this.variables, asWritten);
    this.routines = new Array(typing.module.processes.length);
  }

  routine(index: number): Routine {
    if (!this.routines[index]) this.lowerGroupOf(index);
    return this.routines[index];
  }

  private lowerGroupOf(process: number): void {
    const { routines, variables, typing } = this;
    const { processes } = typing.module;
    this.whole ??= { groups: new ProcessGroups(processes), concurrent: processes.some(hasConcurrentCut) };
    const group = this.whole.groups.of(process).map((index) => {
      routines[index] = this.processLowering.routine(index);
      return routines[index];
    });
    const firsts = group.map(({ first }) => first);
    if (!this.asWritten) runSilentSidesFirst(routines, firsts);
    placeHandovers(routines, firsts, this.whole.concurrent);
    if (!this.asWritten) placeTakeOuts(routines, group, variables);
  }
}

function hasConcurrentCut({ code }: Process): boolean {
  let found = false;
  eachInstruction(code, ({ op }) => {
    found ||= op === 'ccut';
  });
  return found;
}
