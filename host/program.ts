import { decode } from '../bytecode-spec/decode.ts';
import type { Module } from '../bytecode-spec/program.ts';
import { verify } from '../bytecode-spec/verify.ts';
import { lower } from '../engines/lower/lower.ts';
import { classOf, isBytes } from './realms.ts';
import type { RunOptions, RunResult } from './run/options.ts';
import { Runner } from './run/runner.ts';
import type { Given, Run, StartOptions } from './sessions/api.ts';
import { withEarlyCopies } from './sessions/early-copies.ts';
import type { Starter } from './sessions/starter.ts';

/** Verified bytecode. It can run many times, also at once, and each run has a machine of its own. */
export interface Program {
  /** The exported processes without parameters, any of which can be the `entry` of a run. */
  readonly entries: readonly string[];
  /** Whether the source marks a command with `trace`. */
  readonly asksForTrace: boolean;

  /** Runs the program's commands. Rejects with a `RunError` if the program fails or passes a limit. */
  run(options?: RunOptions): Promise<RunResult>;

  /**
   * Starts an exported process, with JavaScript at the other end of each parameter. `args` has one item for each
   * parameter that is a value or comes after the `;`, in order. The rest become the run's endpoints.
   */
  start(name: string, args?: readonly Given[], options?: StartOptions): Promise<Run>;
}

/** @internal */
export interface ProgramParts {
  readonly module: Module;
  readonly runner: Runner;
  readonly starter: Pick<Starter, 'start'>;
}

/** The key of a hidden property. In a `WeakMap`, the parts of a dead program would survive until a full collection. */
const PARTS = Symbol('parts');

/** What is behind a program, for the library's own use. @internal */
export function partsOf(program: Program): ProgramParts {
  const found = (program as { [PARTS]?: ProgramParts } | undefined)?.[PARTS];
  if (!found) throw new TypeError('expected a program that `compile` or `load` made');
  return found;
}

/** @internal */
export function programOf(module: Module): Program {
  const runner = new Runner(lower(verify(module)));
  let loaded: Starter | undefined;
  const starter: ProgramParts['starter'] = {
    async start(name, args, ...rest) {
      if (loaded) return loaded.start(name, args, ...rest);
      const copied = withEarlyCopies(module, name, args);
      // A page that only runs programs does not fetch this.
      const { Starter } = await import('./sessions/starter.ts');
      loaded ??= new Starter(module);
      return loaded.start(name, copied, ...rest);
    },
  };
  const program: Program = {
    entries: [...module.exports].flatMap(([name, at]) =>
      module.processes[at].parameters.length + module.processes[at].typeParameters > 0 ? [] : name,
    ),
    asksForTrace: module.commands.some(({ report }) => report === 'trace'),
    run: (options) => runner.run(options),
    start: (name, args, options) => starter.start(name, args, options),
  };
  return Object.defineProperty(program, PARTS, { value: { module, runner, starter } satisfies ProgramParts });
}

/**
 * Reads and verifies a `.sambc` file. Rejects with a `BytecodeError` that says what is wrong with it.
 * `Typed` may be the `Program` that `samvm types` declared for the file.
 */
export async function load<Typed extends Omit<Program, 'start'> = Program>(
  bytecode: Uint8Array | ArrayBuffer,
): Promise<NoInfer<Typed>> {
  if (!isBytes(bytecode) && classOf(bytecode) !== 'ArrayBuffer') {
    throw new TypeError('load takes the bytes of a .sambc file, as a Uint8Array or an ArrayBuffer');
  }
  const bytes = isBytes(bytecode) ? bytecode : new Uint8Array(bytecode);
  return programOf(decode(bytes)) as unknown as Typed;
}
