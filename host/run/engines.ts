import { FETCHES_MODULES } from '#threads';
import type { CompileSettings } from '../../engines/compiled/compile.ts';
import { components } from '../../engines/compiled/graph.ts';
import type { Executable } from '../../engines/image.ts';
import { link } from '../../engines/interpreter/link.ts';
import { eachStep, type Lowered, startsThread } from '../../engines/lower/steps.ts';
import { type Build, compileWasm, machineModule } from './builds.ts';
import { RunError } from './errors.ts';
import type { MachineParts } from './instantiate.ts';

export type Engine = 'interpreter' | 'compiled';

// Sizes are in steps of code. To compile one takes about as long as to interpret 50,000 transitions.

/** Up to this size, compiling takes less time than starting Node. */
const SMALL_PROGRAM = 400;

/** A rehearsal costs a long run a small part of its compile time. So many short runs cost as much as compiling. */
const REHEARSED_PER_STEP = 3000;
export const MOST_REHEARSALS = 16;

/** A program that cannot be rehearsed is compiled up to the first size, and any other up to the second. */
const LARGEST_UNREHEARSED = 12_000;
const LARGEST_COMPILED = 150_000;

/** The work that `auto` lets the compiled engine do: several times what any ordinary program needs. */
const BASE_WORK = 100_000;
const WORK_PER_STEP = 30;

/** Whether the compiled engine has been loaded. A page that runs only short programs never fetches it. */
let hasCompiler = false;

/** What the engine `auto` does with a program. */
export interface Plan {
  readonly engine: Engine;
  /** If compiling takes more work than this, the interpreter runs the program after all. */
  readonly mostWork: number;
  /** The transitions for which the program runs on the interpreter first, in case it ends sooner than it compiles. */
  readonly rehearsal: number;
  readonly hasThreads: boolean;
}

/** Compiles a program that can run for long, which takes recursion or a server. The flags are about the run. */
export function planAuto(
  program: Lowered,
  entries: readonly number[],
  isRepeatable: boolean,
  hasLateInput: boolean,
): Plan {
  let [size, mayRunLong, hasThreads, canRehearse] = [0, false, false, isRepeatable];
  const groups = components(entries, (routine) => {
    const callees: number[] = [];
    eachStep(program.routines[routine].first, ({ op, imm }) => {
      size++;
      if (op === 'jump') callees.push(imm);
      mayRunLong ||= op === 'serve' || (op === 'jump' && imm === routine);
      hasThreads ||= startsThread(op);
      canRehearse &&= op !== 'sleep' && op !== 'pause' && op !== 'ask';
    });
    return callees;
  });
  mayRunLong ||= groups.some((group) => group.length > 1);
  // While one thread awaits late input, another may print, which must not be held back.
  canRehearse &&= !(hasThreads && hasLateInput);
  const isCompiled = mayRunLong && size <= (canRehearse ? LARGEST_COMPILED : LARGEST_UNREHEARSED);
  const isCostly = size > SMALL_PROGRAM || (FETCHES_MODULES && !hasCompiler);
  return {
    engine: isCompiled ? 'compiled' : 'interpreter',
    mostWork: BASE_WORK + WORK_PER_STEP * size,
    rehearsal: isCompiled && canRehearse && isCostly ? Math.max(size, SMALL_PROGRAM) * REHEARSED_PER_STEP : 0,
    hasThreads,
  };
}

export interface Prepared {
  readonly executable: Executable;
  readonly modules: Pick<MachineParts, 'machine' | 'program'>;
}

async function compile(program: Lowered, entries: readonly number[], settings: CompileSettings): Promise<Executable> {
  // It is large, and a small program needs neither to fetch nor to start it.
  const { compileProgram, TooMuchWork } = await import('../../engines/compiled/compile.ts');
  hasCompiler = true;
  try {
    return compileProgram(program, entries, settings);
  } catch (error) {
    if (!(error instanceof TooMuchWork)) throw error;
    throw new RunError('environment', 'this program is too large for the compiled engine; the interpreter can run it');
  }
}

/** Gets a program ready for one engine and one build of the machine. */
export async function prepare(
  program: Lowered,
  entries: readonly number[],
  engine: Engine,
  build: Build,
  shared: boolean,
  mostWork = Infinity,
): Promise<Prepared> {
  const machine = machineModule(build, shared);
  const executable =
    engine === 'compiled'
      ? await compile(program, entries, { shared, checked: build.checked, mostWork, afterPass: build.afterPass })
      : link(program, entries);
  const modules = await Promise.all([machine, executable.compiled && compileWasm(executable.compiled.wasm)]);
  return { executable, modules: { machine: modules[0], program: modules[1] } };
}
