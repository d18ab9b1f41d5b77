import { compileProgram } from '../../engines/compiled/compile.ts';
import type { Executable } from '../../engines/image.ts';
import { link } from '../../engines/interpreter/link.ts';
import { eachStep, reachable, type Verified } from '../../engines/lower/steps.ts';
import { type Build, compileWasm, machineModule } from './builds.ts';
import type { MachineParts } from './instantiate.ts';

export type Engine = 'interpreter' | 'compiled';

/** Above this many steps of code, compiling is likely to take longer than it saves. */
const MOST_STEPS_TO_COMPILE = 20_000;

/** Compiles a program that can run for long, which takes recursion or a server, unless it is very large. */
export function chooseEngine(program: Verified, entries: readonly number[]): Engine {
  const callees = new Map<number, number[]>();
  const callers = new Map<number, number>();
  let [steps, serves] = [0, false];
  for (const index of reachable(program, entries)) {
    const called: number[] = [];
    eachStep(program.routines[index].first, ({ op, imm }) => {
      steps++;
      serves ||= op === 'serve';
      if (op === 'jump') called.push(imm);
    });
    callees.set(index, called);
    for (const callee of called) callers.set(callee, (callers.get(callee) ?? 0) + 1);
  }
  // Taking away the routines that nothing calls, again and again, leaves those on or after a cycle.
  const acyclic = [...callees.keys()].filter((index) => !callers.has(index));
  for (const index of acyclic) {
    for (const callee of callees.get(index) ?? []) {
      callers.set(callee, (callers.get(callee) ?? 0) - 1);
      if (callers.get(callee) === 0) acyclic.push(callee);
    }
  }
  return steps <= MOST_STEPS_TO_COMPILE && (serves || acyclic.length < callees.size) ? 'compiled' : 'interpreter';
}

export interface Prepared {
  readonly executable: Executable;
  readonly modules: Pick<MachineParts, 'machine' | 'program'>;
}

/** Gets a program ready for one engine and one build of the machine. */
export async function prepare(
  program: Verified,
  entries: readonly number[],
  engine: Engine,
  build: Build,
  shared: boolean,
): Promise<Prepared> {
  const machine = machineModule(shared ? (build.shared as string) : build.single);
  const executable =
    engine === 'compiled'
      ? compileProgram(program, entries, { shared, checked: build.checked })
      : link(program, entries);
  const modules = await Promise.all([machine, executable.compiled && compileWasm(executable.compiled.wasm)]);
  return { executable, modules: { machine: modules[0], program: modules[1] } };
}
