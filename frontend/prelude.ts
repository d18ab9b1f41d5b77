/** What positions call the source of the predefined processes. No module of the standard library has this name. */
export const PRELUDE_FILE = 'std/prelude';

/** The source of each predefined process, with a comment for an editor. A program parses only those that it names. */
export const PRELUDE: ReadonlyMap<string, string> = new Map([
  [
    'iter',
    `// Applies the function f to seed, n times over. A count below zero is no rounds.
    proc unsafe_rec iter<T>(result: T, seed: ~T; f: send T; ~T, n: ~lint) {
      if n <= 0 { fwd seed result } else {
        call f(next); send next(seed);
        iter<T>(result, next; f, n - 1)
      }
    };;`,
  ],
  [
    'iters',
    `// The same, for a function that sends its result and then closes.
    proc unsafe_rec iters<T>(result: T, seed: ~T; f: send T; recv ~T; wait, n: ~lint) {
      if n <= 0 { fwd seed result } else {
        call f(round); send round(seed); recv round(next); wait round;
        iters<T>(result, next; f, n - 1)
      }
    };;`,
  ],
  [
    'fwdE',
    `// A server that passes each call on to another.
    proc fwdE<T>(copy: !T; original: ~T) {
      !copy(client); call original(answer); fwd client answer
    };;`,
  ],
]);

export const PRELUDE_NAMES: readonly string[] = [...PRELUDE.keys()];

export const LOOP_KINDS = ['iter', 'iters'] as const;
export type LoopKind = (typeof LOOP_KINDS)[number];

/** How `for` calls the predefined `iters`, whatever the program has defined. No program can spell it. */
export const LOOP = 'for ... to';
