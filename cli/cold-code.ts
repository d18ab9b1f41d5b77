// A program is checked and compiled by JavaScript that runs once, and is mostly over before V8's own compilers have paid for
// themselves: they take a fifth of the start. So they are held back meanwhile, but for code that turns out to be very hot.
//
// V8's flags differ from release to release, so this is done on Node 20 alone. There the old `process.binding` is sure
// to be found, and takes a tenth of the time that `node:v8` takes to load.

/** Sparkplug is the baseline compiler, and the budget says when the optimising one starts. */
const FLAGS = {
  usual: '--sparkplug --interrupt-budget=67584',
  baselineOnly: '--sparkplug --interrupt-budget=1000000',
  none: '--no-sparkplug --interrupt-budget=1000000',
};

type Compilers = keyof typeof FLAGS;

interface OldProcess {
  binding(name: 'v8'): { setFlagsFromString(flags: string): void };
}

let current: Compilers = 'usual';

/** A user who gives Node flags may have set these, or forbidden `process.binding`. */
const mayChangeFlags = (): boolean =>
  process.versions.v8.startsWith('11.3.') && process.execArgv.length === 0 && !process.env.NODE_OPTIONS;

/** With any but the usual ones, V8 refuses every code cache, Node's own too. */
export function useCompilers(wanted: Compilers): void {
  if (wanted === current || !mayChangeFlags()) return;
  current = wanted;
  const { noDeprecation } = process;
  process.noDeprecation = true;
  (process as unknown as OldProcess).binding('v8').setFlagsFromString(FLAGS[wanted]);
  process.noDeprecation = noDeprecation;
}

export function withUsualCompilers<Result>(work: () => Result): Result {
  const before = current;
  useCompilers('usual');
  try {
    return work();
  } finally {
    useCompilers(before);
  }
}
