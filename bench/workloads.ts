import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { makeText } from './text.ts';
import { type SetName, type Sized, TABLE } from './workloads/table.ts';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** An input and its right output, given in full or by its hash. */
export interface Case {
  /** An input that is too long to keep is made, in pieces, when it is needed. */
  readonly input: string | (() => Iterable<string>);
  /** The number that the input stands for, if it is from the table. */
  readonly size?: number;
  readonly stdout?: string;
  readonly sha256?: string;
}

export interface Workload extends Case {
  readonly name: string;
  readonly file: string;
  /** A workload from a manifest is in no set. */
  readonly set?: SetName;
  /** A tiny case, for checking. */
  readonly quick?: Case;
  /** A tenth of the work of the largest case, where the work is linear in the input. */
  readonly tenth?: Case;
  /** A case that is long enough to be worth several workers. */
  readonly large?: Case;
}

export const piecesOf = ({ input }: Case): Iterable<string> => (typeof input === 'string' ? [input] : input());
export const inputOf = (task: Case): string => [...piecesOf(task)].join('');

export const WORKLOADS: readonly Workload[] = TABLE.map(([name, set, full, small, extras = {}]) => {
  const { program = name, readsText, tenth, large } = extras;
  const caseOf = ([size, answer]: Sized): Case => ({
    size,
    input: readsText ? () => makeText(size) : `${size}\n`,
    stdout: `${answer}\n`,
  });
  return {
    name,
    set,
    file: join(ROOT, 'bench/workloads', `${program}.clls`),
    ...caseOf(full),
    quick: caseOf(small),
    tenth: tenth && caseOf(tenth),
    large: large && caseOf(large),
  };
});

/** Reads workloads from a JSON file. Their `file` and `stdin` are paths from its folder. */
export function readManifest(manifest: string): Workload[] {
  const entries: (Partial<Workload> & { stdin?: string })[] = JSON.parse(readFileSync(manifest, 'utf8'));
  if (!Array.isArray(entries)) throw new Error(`${manifest} must hold a list of workloads`);
  const beside = (path: string): string => resolve(dirname(manifest), path);
  return entries.map(({ name, file, stdin, input = '', ...rest }, at) => {
    if (!name || !file || (rest.stdout ?? rest.sha256) === undefined) {
      throw new Error(`${manifest}: workload ${at + 1} needs a name, a file, and stdout or sha256`);
    }
    return { ...rest, name, file: beside(file), input: stdin ? readFileSync(beside(stdin), 'utf8') : input };
  });
}

export function checkAnswer(who: string, { stdout, sha256 }: Case, output: string): void {
  const found = stdout === undefined ? createHash('sha256').update(output).digest('hex') : output;
  const expected = stdout ?? sha256;
  if (found !== expected) {
    throw new Error(`${who} answered ${JSON.stringify(found.slice(0, 80))}, not ${JSON.stringify(expected)}`);
  }
}
