import { writeError } from './io.ts';

const WIDTH = 20;
const CLEAR_LINE = '\r\x1b[K';

export interface Progress {
  show(done: number, total: number, label: string): void;
  clear(): void;
}

/** A bar that redraws itself on standard error. It shows nothing unless that is a terminal. */
export async function progressBar(): Promise<Progress> {
  const { isatty } = await import('node:tty');
  const draw = isatty(2) && process.env.TERM !== 'dumb' ? writeError : (): void => {};
  return {
    show: (done, total, label) =>
      draw(`${CLEAR_LINE}[${'#'.repeat(Math.floor((WIDTH * done) / total)).padEnd(WIDTH, '.')}] ${label}`),
    clear: () => draw(CLEAR_LINE),
  };
}
