import { decode } from '../bytecode-spec/decode.ts';
import type { Module } from '../bytecode-spec/program.ts';
import { verify } from '../bytecode-spec/verify.ts';
import type { RunOptions, RunResult } from './options.ts';
import { Runner } from './runner.ts';

/** Verified bytecode. It can run many times, also at once, and each run has a machine of its own. */
export interface Program {
  /** The exported processes without parameters, any of which can be the `entry` of a run. */
  readonly entries: readonly string[];
  /** Whether the source marks a command with `trace`. */
  readonly asksForTrace: boolean;

  /** Runs the program's commands. Rejects with a `RunError` if the program fails or passes a limit. */
  run(options?: RunOptions): Promise<RunResult>;
}

export interface ProgramParts {
  readonly module: Module;
  readonly runner: Runner;
}

const parts = new WeakMap<Program, ProgramParts>();

/** What is behind a program, for the library's own use. */
export function partsOf(program: Program): ProgramParts {
  const found = parts.get(program);
  if (!found) throw new TypeError('expected a program that `compile` or `load` made');
  return found;
}

export function programOf(module: Module): Program {
  const runner = new Runner(verify(module));
  const program: Program = {
    entries: [...module.exports].flatMap(([name, at]) =>
      runner.program.routines[at].parameters.length > 0 ? [] : name,
    ),
    asksForTrace: module.commands.some(({ report }) => report === 'trace'),
    run: (options) => runner.run(options),
  };
  parts.set(program, { module, runner });
  return program;
}

/** Reads and verifies a `.sambc` file. Rejects with a `BytecodeError` that says what is wrong with it. */
export async function load(bytecode: Uint8Array | ArrayBuffer): Promise<Program> {
  if (!(bytecode instanceof Uint8Array || bytecode instanceof ArrayBuffer)) {
    throw new TypeError('load takes the bytes of a .sambc file, as a Uint8Array or an ArrayBuffer');
  }
  return programOf(decode(bytecode instanceof Uint8Array ? bytecode : new Uint8Array(bytecode)));
}
