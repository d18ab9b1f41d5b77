// Figures as people read them. Number formatting by locale is left alone, since loading it takes 10 ms.

export const grouped = (count: number): string => String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');

function scaled(value: number, unit: number, names: readonly string[]): string {
  let [rest, at] = [value, 0];
  for (; rest >= unit && at < names.length - 1; at++) rest /= unit;
  return `${at === 0 || rest >= 100 ? Math.round(rest) : rest.toFixed(1)}${names[at]}`;
}

export const formatBytes = (bytes: number): string => scaled(bytes, 1024, [' B', ' KiB', ' MiB', ' GiB']);

export const formatTime = (milliseconds: number): string =>
  milliseconds < 1000 ? `${milliseconds.toFixed(1)} ms` : `${(milliseconds / 1000).toFixed(2)} s`;

/** Steps a second. */
export const formatRate = (steps: number, milliseconds: number): string =>
  scaled((steps * 1000) / Math.max(milliseconds, 0.001), 1000, ['', ' thousand', ' million', ' billion']);
