import { now } from '#threads';
import { printable } from '../../bytecode-spec/errors.ts';
import type { Command } from '../../bytecode-spec/program.ts';
import type { Lowered } from '../../engines/lower/steps.ts';
import { type Build, RELEASE } from './builds.ts';
import { type Engine, MOST_REHEARSALS, type Prepared, planAuto, prepare } from './engines.ts';
import { Execution, type ExecutionSettings } from './execution.ts';
import { mayBeLate } from './input.ts';
import { type RunOptions, type RunResult, settle, sliceOf } from './options.ts';
import { Rehearsal } from './rehearsal.ts';

/** What the library's own parts and the tests may set, beyond `RunOptions`. */
export interface InnerOptions
  extends Partial<Pick<ExecutionSettings, 'slice' | 'partner' | 'onTransition' | 'startThread'>> {
  readonly build?: Build;
  /** Code for the interpreter, in place of what the engine option asks for. */
  readonly prepared?: Prepared;
  readonly beforeCommand?: (command: Command, execution: Execution) => void;
}

/** What code is prepared for, beside its engine. */
interface Target {
  readonly entries: readonly number[];
  readonly build: Build;
  readonly shared: boolean;
}

const keyOf = ({ entries, shared }: Target, engine: Engine): string => `${engine} ${shared} ${entries}`;

/** Runs a verified program any number of times, preparing it once for each way of running it. */
export class Runner {
  private readonly prepared = new Map<Build, Map<string, Promise<Prepared>>>();
  /** The transitions of the runs that ended while they were rehearsed. */
  private rehearsed = 0;

  constructor(readonly program: Lowered) {}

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
    const target: Target = { entries, build: inner.build ?? RELEASE, shared: limits.workers > 1 };
    const wanted = options.engine ?? 'auto';
    if (!inner.prepared && wanted === 'auto') return this.runAuto(options, inner, target);
    const { executable, modules } = inner.prepared ?? (await this.prepare(target, wanted as Engine));
    const engine = executable.compiled ? 'compiled' : 'interpreter';
    const [printed, complained]: string[][] = [[], []];
    const execution = await Execution.create(executable, modules, {
      ...options,
      ...inner,
      ...limits,
      slice: inner.slice ?? sliceOf(executable, limits.maxSteps),
      onOutput: options.onOutput ?? ((text) => printed.push(text)),
      onErrorOutput: options.onErrorOutput ?? ((text) => complained.push(text)),
      onWarning: options.onWarning ?? console.warn,
    });
    const started = now();
    await execution.run(commands, async (command, run) => {
      inner.beforeCommand?.(command, execution);
      if (command.report !== 'info') return run();
      const [steps, time] = [execution.memory.steps, now()];
      await run();
      options.onInfo?.({ steps: execution.memory.steps - steps, milliseconds: now() - time });
    });
    const milliseconds = now() - started;
    const { peakBytes, liveBytes, memory, workers } = execution;
    const [output, errorOutput] = [printed.join(''), complained.join('')];
    return { engine, workers, steps: memory.steps, milliseconds, peakBytes, liveBytes, output, errorOutput };
  }

  /** Whatever keeps a program from being compiled, the interpreter can still run it. */
  private async runAuto(options: RunOptions, inner: InnerOptions, target: Target): Promise<RunResult> {
    const hasReports = this.commands(options.entry).some(({ report }) => report !== 'none');
    const plan = planAuto(this.program, target.entries, !target.shared && !hasReports, mayBeLate(options.input));
    const runOn = (engine: Engine, given: RunOptions, settings = inner): Promise<RunResult> =>
      this.run({ ...given, engine, workers: target.shared ? given.workers : 1 }, settings);
    if (plan.engine === 'interpreter') return runOn('interpreter', options);
    let forRun = options;
    const isCompiled = this.prepared.get(target.build)?.has(keyOf(target, 'compiled'));
    if (!isCompiled && this.rehearsed < MOST_REHEARSALS * plan.rehearsal) {
      const rehearsal = new Rehearsal(options, plan.hasThreads);
      const unwatched = { ...inner, beforeCommand: undefined };
      const result = await rehearsal.attempt(plan.rehearsal, (given) => runOn('interpreter', given, unwatched));
      this.rehearsed += result?.steps ?? 0;
      if (result) return result;
      forRun = rehearsal.again();
    }
    const compiled = await this.prepare(target, 'compiled', plan.mostWork).catch(() => undefined);
    return runOn(compiled ? 'compiled' : 'interpreter', forRun);
  }

  private async prepare(target: Target, engine: Engine, mostWork?: number): Promise<Prepared> {
    const { entries, build, shared } = target;
    const forBuild = this.prepared.get(build) ?? new Map<string, Promise<Prepared>>();
    const key = keyOf(target, engine);
    const prepared = forBuild.get(key) ?? prepare(this.program, entries, engine, build, shared, mostWork);
    this.prepared.set(build, forBuild.set(key, prepared));
    // What failed within one budget of work may yet be asked for without.
    prepared.catch(() => forBuild.delete(key));
    return prepared;
  }
}
