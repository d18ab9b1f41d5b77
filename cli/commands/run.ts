import { formatTransition, type RunOptions, type RunResult, type Transition, trace } from '../../host/index.ts';
import { partsOf } from '../../host/program.ts';
import type { Execution } from '../../host/run/execution.ts';
import { type Command, type Flags, runOptions, usageError } from '../arguments.ts';
import { useCompilers } from '../cold-code.ts';
import { writeError, writeOut } from '../io.ts';
import { openContent, readFile, resultOf } from '../sources.ts';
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

/** The length up to which a file is small, and so is compiled sooner without even V8's baseline compiler. */
const SMALL_FILE = 4096;

async function runFile(file: string, flags: Flags, args: readonly string[]): Promise<void> {
  const chosen = runOptions(flags);
  const tracesAll = flags.trace !== undefined;
  const hasWorkers = (chosen.workers ?? 1) !== 1;
  if (tracesAll && (chosen.engine === 'compiled' || hasWorkers)) {
    usageError('--trace runs on the interpreter, on one worker');
  }
  const content = readFile(file);
  useCompilers(content.length <= SMALL_FILE ? 'none' : 'baselineOnly');
  const optimize = flags['no-optimize'] === undefined && !tracesAll;
  const { program, entry, lineOf } = await openContent(file, content, {
    entry: flags.entry,
    optimize,
    exportAll: false,
  });
  let execution: Execution | undefined;
  const beforeCommand = (_: unknown, current: Execution): void => {
    execution = current;
    useCompilers('usual');
  };
  const input = await standardInput(program, () => execution?.hasStartedThreads ?? true);
  const options = { ...chosen, ...TERMINAL, entry, args, input };
  const isTraced = tracesAll || program.asksForTrace;
  if (isTraced) useCompilers('usual');
  const running = isTraced
    ? trace(program, { ...options, onTransition: showTransition, onlyMarked: !tracesAll })
    : partsOf(program).runner.run(options, { beforeCommand });
  const result = await resultOf(running, lineOf);
  if (flags.stats !== undefined) writeError(formatStats(result, flags.stats === 'json'));
}

export const run: Command = {
  summary: 'Run a source file or a .sambc file',
  file: 'required',
  flags: ['entry', 'engine', 'no-optimize', 'workers', 'max-memory', 'max-steps', 'stats', 'trace'],
  passesWords: true,
  run: (file, flags, args) => runFile(file, flags, args).finally(() => useCompilers('usual')),
};
