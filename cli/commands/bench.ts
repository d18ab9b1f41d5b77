import { type Command, runCount, runOptions } from '../arguments.ts';
import { writeError, writeOut } from '../io.ts';
import { measure, type Report } from '../measure.ts';
import { openProgram, resultOf } from '../sources.ts';
import { formatBytes, formatRate, formatTime, grouped } from '../units.ts';

const DEFAULT_RUNS = 5;
const HEADINGS = ['engine', 'time', 'fastest', 'slowest', 'transitions', 'a second', 'peak heap'];

function formatReport({ runs, sameOutput, engines }: Report): string {
  const rows = [
    HEADINGS,
    ...engines.map((row) => [
      row.engine,
      ...[row.milliseconds, row.fastestMilliseconds, row.slowestMilliseconds].map(formatTime),
      grouped(row.steps),
      formatRate(row.steps, row.milliseconds),
      formatBytes(row.peakBytes),
    ]),
  ];
  const widths = HEADINGS.map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const lines = rows.map((row) =>
    row.map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]))).join('  '),
  );
  const time = runs === 1 ? 'that of one run' : `the median of ${runs} runs`;
  const workers = engines[0].workers > 1 ? ` on ${engines[0].workers} workers` : '';
  const output = sameOutput ? 'Every run printed the same' : 'The runs printed different things, as racing threads may';
  return `${lines.join('\n')}\n\nThe time is ${time}${workers}. ${output}.\n`;
}

export const bench: Command = {
  summary: 'Measure the time and memory of a program on each engine',
  file: 'required',
  flags: ['entry', 'engine', 'no-optimize', 'workers', 'max-memory', 'max-steps', 'runs', 'json'],
  passesWords: true,
  async run(file, flags, args) {
    const chosen = runOptions(flags);
    const runs = runCount(flags) ?? DEFAULT_RUNS;
    const engines = flags.engine === undefined ? (['interpreter', 'compiled'] as const) : [chosen.engine];
    const optimize = flags['no-optimize'] === undefined;
    const { program, entry, lineOf } = await openProgram(file, { entry: flags.entry, optimize, exportAll: false });
    const warnings = new Set<string>();
    const options = { ...chosen, entry, args, onWarning: (text: string) => warnings.add(text) };
    const report = await resultOf(measure(program, engines, runs, options), lineOf);
    for (const warning of warnings) writeError(`warning: ${warning}\n`);
    writeOut(flags.json === undefined ? formatReport(report) : `${JSON.stringify(report)}\n`);
  },
};
