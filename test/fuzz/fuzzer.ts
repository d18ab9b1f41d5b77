/** Checks its next case, and gives some words that say what kind of case that was. */
export type Fuzzer = () => Promise<string[]>;

/** A case, by the paths of its files. */
export type Files = Readonly<Record<string, string | Uint8Array>>;

/** A case that failed. */
export class Finding extends Error {
  constructor(
    cause: unknown,
    readonly files: Files,
  ) {
    super(cause instanceof Error ? cause.message : String(cause), { cause });
  }
}

/** Is told of each case before it is checked, so that one which crashes or hangs is known. */
export const watcher = { onCase(_files: Files) {} };

/** Checks one case. A failure is a `Finding`. */
export async function attempt<T>(files: Files, check: () => Promise<T>): Promise<T> {
  watcher.onCase(files);
  try {
    return await check();
  } catch (cause) {
    throw new Finding(cause, files);
  }
}

export type Tally = Record<string, number>;

export function count(tally: Tally, words: readonly string[], amount = 1) {
  for (const word of words) tally[word] = (tally[word] ?? 0) + amount;
}

/** Checks that many cases, and throws at the first that fails. */
export async function tallyOf(fuzzer: Fuzzer, cases: number): Promise<Tally> {
  const tally = {};
  for (let done = 0; done < cases; done++) count(tally, await fuzzer());
  return tally;
}
