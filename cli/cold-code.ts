// A small program is checked and compiled by JavaScript that runs once, and is over before V8's compilers have paid for
// themselves: they take a fifth of the start. So they are HELD BACK meanwhile, but for code that turns out to be very hot.
//
// V8's flags differ from release to release, so this is done on Node 20 alone. There the old `process.binding` is sure
// to be found, and takes a tenth of the time that `node:v8` takes to load.

const HELD_BACK = '--no-sparkplug --interrupt-budget=1000000';
const USUAL = '--sparkplug --interrupt-budget=67584';

interface OldProcess {
  binding(name: 'v8'): { setFlagsFromString(flags: string): void };
}

let isHeldBack = false;

/** A user who gives Node flags may have set these, or forbidden `process.binding`. */
const mayChangeFlags = (): boolean =>
  process.versions.v8.startsWith('11.3.') && process.execArgv.length === 0 && !process.env.NODE_OPTIONS;

/** Says whether they were held back before. While they are, V8 refuses every code cache, Node's own too. */
export function holdBackCompilers(holds: boolean): boolean {
  const held = isHeldBack;
  if (holds === held || !mayChangeFlags()) return held;
  isHeldBack = holds;
  const { noDeprecation } = process;
  process.noDeprecation = true;
  (process as unknown as OldProcess).binding('v8').setFlagsFromString(holds ? HELD_BACK : USUAL);
  process.noDeprecation = noDeprecation;
  return held;
}

export function withUsualCompilers<Result>(work: () => Result): Result {
  const held = holdBackCompilers(false);
  try {
    return work();
  } finally {
    holdBackCompilers(held);
  }
}
