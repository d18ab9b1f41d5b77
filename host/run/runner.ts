import { printable } from '../../bytecode-spec/errors.ts';
import type { Command } from '../../bytecode-spec/program.ts';
import type { Verified } from '../../engines/lower/steps.ts';
import { type Build, RELEASE } from './builds.ts';
import { chooseEngine, type Engine, type Prepared, prepare } from './engines.ts';
import { Execution, type ExecutionSettings } from './execution.ts';
import { type RunOptions, type RunResult, SLICE, settle } from './options.ts';

/** What the library's own parts and the tests may set, beyond `RunOptions`. */
export interface InnerOptions
  extends Partial<Pick<ExecutionSettings, 'slice' | 'onRequest' | 'onTransition' | 'startThread'>> {
  readonly build?: Build;
  /** Code for the interpreter, in place of what the engine option asks for. */
  readonly prepared?: Prepared;
  readonly beforeCommand?: (command: Command, execution: Execution) => void;
}

/** Runs a verified program any number of times, preparing it once for each way of running it. */
export class Runner {
  private readonly prepared = new Map<Build, Map<string, Promise<Prepared>>>();

  constructor(readonly program: Verified) {}

  /** The program's commands, or just `entry`. */
  commands(entry: string | undefined): readonly Command[] {
    if (entry === undefined) return this.program.commands;
    const process = this.program.exports.get(entry);
    if (process === undefined) throw new RangeError(`the program has no process \`${printable(entry)}\``);
    if (this.program.routines[process].parameters.length > 0) {
      throw new RangeError(`\`${entry}\` has parameters, so it cannot run by itself`);
    }
    return [{ process, repeat: 1, report: 'none' }];
  }

  async run(options: RunOptions = {}, inner: InnerOptions = {}): Promise<RunResult> {
    const limits = await settle(options);
    const commands = this.commands(options.entry);
    const entries = [...new Set(commands.map(({ process }) => process))];
    const wanted = inner.prepared ? 'interpreter' : (options.engine ?? 'auto');
    const engine = wanted === 'auto' ? chooseEngine(this.program, entries) : wanted;
    const { executable, modules } =
      inner.prepared ?? (await this.prepare(entries, engine, inner.build ?? RELEASE, limits.workers > 1));
    const printed: string[] = [];
    const execution = await Execution.create(executable, modules, {
      ...options,
      ...inner,
      ...limits,
      slice: inner.slice ?? SLICE,
      onOutput: options.onOutput ?? ((text) => printed.push(text)),
      onWarning: options.onWarning ?? console.warn,
    });
    const started = performance.now();
    await execution.run(commands, async (command, run) => {
      inner.beforeCommand?.(command, execution);
      if (command.report !== 'info') return run();
      const [steps, time] = [execution.memory.steps, performance.now()];
      await run();
      options.onInfo?.({ steps: execution.memory.steps - steps, milliseconds: performance.now() - time });
    });
    const milliseconds = performance.now() - started;
    const { peakBytes, liveBytes, memory, workers } = execution;
    return { engine, workers, steps: memory.steps, milliseconds, peakBytes, liveBytes, output: printed.join('') };
  }

  private prepare(entries: readonly number[], engine: Engine, build: Build, shared: boolean): Promise<Prepared> {
    const forBuild = this.prepared.get(build) ?? new Map<string, Promise<Prepared>>();
    const key = `${engine} ${shared} ${entries}`;
    const prepared = forBuild.get(key) ?? prepare(this.program, entries, engine, build, shared);
    this.prepared.set(build, forBuild.set(key, prepared));
    return prepared;
  }
}
