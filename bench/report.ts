import { formatBytes, formatRate } from '../cli/units.ts';
import type { Timing } from './measure.ts';
import type { Workload } from './workloads.ts';

export interface Settings {
  /** Already filtered by `--only` and `--set`, and at their tiny size under `--quick`. */
  readonly workloads: readonly Workload[];
  /** Whether any flag chose the workloads. */
  readonly isChosen: boolean;
  readonly files: readonly string[];
  readonly samples: number;
  readonly pairs: number;
  readonly quick: boolean;
  readonly interpreter: boolean;
  readonly peer?: string;
  /** A folder that is removed at the end. */
  readonly scratch: string;
}

/** A titled group of bars in the chart. Each ratio is samvm's time over a baseline's. */
export interface Group {
  readonly title: string;
  readonly bars: readonly { readonly label: string; readonly ratio: number }[];
}

export interface Report {
  readonly title: string;
  /** The cells of each row by column. A row may leave a column out. */
  readonly rows: readonly Readonly<Record<string, string>>[];
  readonly notes: readonly string[];
  /** The unrounded figures, for `--json`. */
  readonly figures: unknown;
  /** What the section adds to the chart. */
  readonly chart?: Group;
}

export type Section = (settings: Settings) => Promise<Report>;

/** For a section that would take an hour on all the workloads: those that were chosen, or else the set `other`. */
export const chosenOrFew = ({ workloads, isChosen }: Settings): readonly Workload[] =>
  isChosen ? workloads : workloads.filter(({ set }) => set === 'other');

export const seconds = (value: number): string => `${value.toFixed(value < 1 ? 3 : 2)} s`;
export const time = ({ seconds: mean, margin, samples }: Timing): string =>
  samples.length > 1 ? `${seconds(mean)} ±${margin.toFixed(0)}%` : seconds(mean);
export const ratio = (value: number): string => value.toFixed(value < 0.1 ? 3 : 2);
export const heap = ({ stats }: Timing): string => (stats ? formatBytes(stats.peakBytes) : '');
export const rate = ({ stats }: Timing): string => (stats ? formatRate(stats.steps, stats.milliseconds) : '');

export const geometricMean = (values: readonly number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** A table whose columns line up in a terminal too: the first to the left, and the others to the right. */
function table(rows: Report['rows']): string {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const body = rows.map((row) => columns.map((column) => row[column] ?? ''));
  const widths = columns.map((column, at) => Math.max(3, column.length, ...body.map((cells) => cells[at].length)));
  const rule = widths.map((width, at) => (at === 0 ? '-' : ':').padStart(width, '-'));
  const pad = (cell: string, at: number): string => (at === 0 ? cell.padEnd(widths[at]) : cell.padStart(widths[at]));
  return [columns, rule, ...body].map((cells) => `| ${cells.map(pad).join(' | ')} |`).join('\n');
}

export function markdown({ title, rows, notes }: Report): string {
  const body = rows.length > 0 ? [table(rows), ...notes] : notes;
  if (body.length === 0) return `### ${title}\n\nNone of the chosen workloads belongs here.\n`;
  return `${[`### ${title}`, ...body].join('\n\n')}\n`;
}

/** Says on standard error what is being measured, if someone is watching. */
export function announce(name: string): void {
  if (process.stderr.isTTY) process.stderr.write(`measuring ${name}\n`);
}
