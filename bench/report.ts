import { formatBytes, formatRate } from '../cli/units.ts';
import type { Timing } from './measure.ts';
import type { Workload } from './workloads.ts';

export interface Settings {
  /** Already filtered by `--only`, and at their tiny size under `--quick`. */
  readonly workloads: readonly Workload[];
  readonly files: readonly string[];
  readonly samples: number;
  readonly quick: boolean;
  readonly interpreter: boolean;
  readonly chart: boolean;
  readonly peer?: string;
  /** A folder that is removed at the end. */
  readonly scratch: string;
}

export interface Report {
  readonly title: string;
  /** The cells of each row by column. A row may leave a column out. */
  readonly rows: readonly Readonly<Record<string, string>>[];
  readonly notes: readonly string[];
  /** The unrounded figures, for `--json`. */
  readonly figures: unknown;
}

export type Section = (settings: Settings) => Promise<Report>;

export const seconds = (value: number): string => `${value.toFixed(value < 1 ? 3 : 2)} s`;
export const time = ({ seconds: mean, margin, samples }: Timing): string =>
  samples.length > 1 ? `${seconds(mean)} ±${margin.toFixed(0)}%` : seconds(mean);
export const ratio = (value: number): string => value.toFixed(2);
export const heap = ({ stats }: Timing): string => (stats ? formatBytes(stats.peakBytes) : '');
export const rate = ({ stats }: Timing): string => (stats ? formatRate(stats.steps, stats.milliseconds) : '');

export const geometricMean = (values: readonly number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

export function markdown({ title, rows, notes }: Report): string {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  const table = [
    line(columns),
    line(columns.map((_, at) => (at === 0 ? '---' : '---:'))),
    ...rows.map((row) => line(columns.map((column) => row[column] ?? ''))),
  ];
  const body = rows.length > 0 ? [table.join('\n'), ...notes] : ['None of the chosen workloads belongs here.'];
  return `${[`### ${title}`, ...body].join('\n\n')}\n`;
}

/** Says on standard error what is being measured, if someone is watching. */
export function announce(name: string): void {
  if (process.stderr.isTTY) process.stderr.write(`measuring ${name}\n`);
}
