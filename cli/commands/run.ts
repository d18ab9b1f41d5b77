import {
  formatTransition,
  RunError,
  type RunOptions,
  type RunResult,
  type Transition,
  trace,
} from '../../host/index.ts';
import { type Command, runOptions, usageError } from '../arguments.ts';
import { EXIT, Failure } from '../failure.ts';
import { writeError, writeOut } from '../io.ts';
import { formatRunError, openProgram } from '../sources.ts';
import { standardInput } from '../standard-input.ts';
import { formatBytes, formatRate, formatTime, grouped } from '../units.ts';

const throughput = ({ steps, milliseconds }: Pick<RunResult, 'steps' | 'milliseconds'>): string =>
  `${grouped(steps)} transitions in ${formatTime(milliseconds)}, ${formatRate(steps, milliseconds)} a second`;

/** The options that connect a run to the terminal. */
export const TERMINAL: RunOptions = {
  onOutput: writeOut,
  onErrorOutput: writeError,
  onWarning: (message) => writeError(`warning: ${message}\n`),
  onInfo: (stats) => writeError(`info: ${throughput(stats)}\n`),
};

export const showTransition = (transition: Transition): void => writeError(`${formatTransition(transition)}\n`);

function formatStats(result: RunResult, json: boolean): string {
  const { output: _output, errorOutput: _errorOutput, ...stats } = result;
  if (json) return `${JSON.stringify({ ...stats, milliseconds: Number(stats.milliseconds.toFixed(3)) })}\n`;
  const engine = `${stats.engine}${stats.workers > 1 ? `, on ${stats.workers} workers` : ''}`;
  const heap = `${formatBytes(stats.peakBytes)} at its peak, ${formatBytes(stats.liveBytes)} live at the end`;
  return `engine  ${engine}\nsteps   ${throughput(stats)}\nheap    ${heap}\n`;
}

export const run: Command = {
  summary: 'Run a source file or a .sambc file',
  file: 'required',
  flags: ['entry', 'engine', 'no-optimize', 'workers', 'max-memory', 'max-steps', 'stats', 'trace'],
  passesWords: true,
  async run(file, flags, args) {
    const chosen = runOptions(flags);
    const tracesAll = flags.trace !== undefined;
    if (tracesAll && (chosen.engine === 'compiled' || (chosen.workers ?? 1) !== 1)) {
      usageError('--trace runs on the interpreter, on one worker');
    }
    const optimize = flags['no-optimize'] === undefined && !tracesAll;
    const { program, entry, lineOf } = await openProgram(file, { entry: flags.entry, optimize, exportAll: false });
    const options = { ...chosen, ...TERMINAL, entry, args, input: await standardInput(program) };
    try {
      const result = await (tracesAll || program.asksForTrace
        ? trace(program, { ...options, onTransition: showTransition, onlyMarked: !tracesAll })
        : program.run(options));
      if (flags.stats !== undefined) writeError(formatStats(result, flags.stats === 'json'));
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      writeError(formatRunError(error, lineOf));
      throw new Failure(EXIT.failed);
    }
  },
};
