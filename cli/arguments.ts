import { existsSync } from 'node:fs';
import { parseArgs } from 'node:util';
import type { RunOptions } from '../host/index.ts';
import { MOST_MEMORY } from '../host/run/memory.ts';
import { suggest } from '../host/shells.ts';
import { EXIT, Failure } from './failure.ts';

/** Every flag: the name of its value if it takes one, and what it does. */
export const FLAGS = {
  entry: { value: 'NAME', help: 'run this process alone' },
  'no-optimize': { help: 'leave the program as it was written' },
  engine: { value: 'NAME', help: 'interpreter, compiled, or auto to let samvm choose' },
  workers: { value: 'N', help: 'run threads on N workers, or auto for one on each core' },
  'max-memory': { value: 'SIZE', help: 'fail beyond this much heap, such as 256M' },
  'max-steps': { value: 'N', help: 'fail beyond this many transitions' },
  stats: { help: 'report steps, time and memory on standard error; --stats=json for a line of JSON' },
  trace: { help: 'run unoptimised, and report each transition on standard error' },
  output: { value: 'FILE', short: 'o', help: 'where to write, or - for standard output' },
  target: { value: 'NAME', help: 'sambc (the default), or wasm for a WASI module that needs no samvm' },
  'no-debug': { help: 'leave out names and source positions' },
  compiled: { help: "list the compiled engine's IR in place of the bytecode" },
  runs: { value: 'N', help: 'measure N runs on each engine; the default is 5' },
  check: { help: 'change nothing, and list the files that are not formatted' },
  filter: { value: 'TEXT', help: 'run only the tests that have this in their name' },
  stdio: { help: 'speak on standard input and output, which is the only way' },
  clientProcessId: { value: 'N', help: 'end when this process has ended' },
  json: { help: 'print JSON' },
  help: { short: 'h', help: 'show this help' },
} as const satisfies Record<string, { value?: string; short?: string; help: string }>;

type Flag = keyof typeof FLAGS;

/** A flag without a value is there as the empty string. */
export type Flags = Partial<Record<Flag, string>>;

export interface Command {
  readonly summary: string;
  /** Of `several`, or `any` number, the first is the `file` and the others are the `args`. */
  readonly file: 'required' | 'optional' | 'several' | 'any' | 'none';
  readonly flags: readonly Flag[];
  /** Whether the words after `--` are for the program, which gets them as `args`. */
  readonly passesWords?: boolean;
  run(file: string, flags: Flags, args: readonly string[]): Promise<void>;
}

export function usageError(message: string): never {
  throw new Failure(EXIT.usage, message);
}

interface Arguments {
  readonly file: string;
  readonly flags: Flags;
  /** The program's own. */
  readonly words: readonly string[];
}

/** The words after `--` that are the program's. If no file has come before, the first is the file, whatever its name. */
function wordsOfProgram({ passesWords, file }: Command, positionals: string[], afterDashes: string[]): string[] {
  if (file === 'several' || file === 'any') return positionals.slice(1);
  if (!passesWords) return [];
  const hasFile = positionals.length > afterDashes.length;
  const needsNone = file === 'optional' && !existsSync(afterDashes[0] ?? '');
  return hasFile || needsNone ? afterDashes : afterDashes.slice(1);
}

export function parseArguments(name: string, command: Command, args: string[]): Arguments {
  const options = Object.fromEntries(
    Object.entries(FLAGS).map(([flag, about]) => [
      flag,
      {
        type: 'value' in about ? ('string' as const) : ('boolean' as const),
        ...('short' in about && { short: about.short }),
      },
    ]),
  );
  const { tokens, positionals } = parseArgs({ args, options, strict: false, allowPositionals: true, tokens: true });
  const flags: Flags = {};
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const flag = token.name as Flag;
    if (flag !== 'help' && !command.flags.includes(flag)) {
      const hint = suggest(flag, command.flags, '--') ?? `see \`samvm ${name} --help\``;
      usageError(`\`samvm ${name}\` has no flag ${token.rawName}; ${hint}`);
    }
    if ('value' in FLAGS[flag]) {
      if (!token.value || (!token.inlineValue && token.value.startsWith('--')))
        usageError(`${token.rawName} needs a value`);
    } else if (token.value !== undefined && !(flag === 'stats' && token.value === 'json')) {
      usageError(flag === 'stats' ? '--stats takes no value but `json`' : `${token.rawName} takes no value`);
    }
    flags[flag] = token.value ?? '';
  }
  const dashes = tokens.find(({ kind }) => kind === 'option-terminator');
  const words = wordsOfProgram(command, positionals, dashes ? args.slice(dashes.index + 1) : []);
  positionals.length -= words.length;
  if (flags.help === undefined) {
    if (positionals.length === 0 && ['required', 'several'].includes(command.file))
      usageError(`\`samvm ${name}\` needs a file`);
    if (positionals.length > 0 && command.file === 'none') usageError(`\`samvm ${name}\` takes no file`);
    if (positionals.length > 1 && flags.stats === '' && positionals.includes('json')) usageError('write --stats=json');
    const hint = command.passesWords ? "; a program's arguments go after `--`" : '';
    if (positionals.length > 1)
      usageError(`\`samvm ${name}\` takes one file, but is given ${positionals.length}${hint}`);
  }
  return { file: positionals[0] ?? '', flags, words };
}

export function oneOf<T extends string>(flag: Flag, value: string | undefined, choices: readonly T[]): T {
  const chosen = value === undefined ? choices[0] : choices.find((choice) => choice === value);
  return chosen ?? usageError(`--${flag} must be one of ${choices.join(', ')}, not \`${value}\``);
}

/** A whole number from 1 up, where K, M and G multiply by powers of `unit`. Only a size may end in B or iB. */
function amount(flag: Flag, value: string | undefined, unit: number, most: number, range: string): number | undefined {
  if (value === undefined) return undefined;
  const [, digits, suffix] =
    /^(\d+(?:\.\d+)?(?:e\d+)?)([kmg])?$/i.exec(unit === 1024 ? value.replace(/i?b$/i, '') : value) ?? [];
  const number = Number(digits) * unit ** (suffix ? 'kmg'.indexOf(suffix.toLowerCase()) + 1 : 0);
  const whole = suffix ? Math.round(number) : number;
  return Number.isInteger(whole) && whole >= 1 && whole <= most
    ? whole
    : usageError(`--${flag} must be ${range}, not \`${value}\``);
}

export const runCount = (flags: Flags): number | undefined =>
  amount('runs', flags.runs, 1000, 10_000, 'a number from 1 to 10000');

export function runOptions(flags: Flags): RunOptions {
  const memory = amount('max-memory', flags['max-memory'], 1024, Number.MAX_SAFE_INTEGER, 'a size such as 256M');
  return {
    engine: oneOf('engine', flags.engine, ['auto', 'interpreter', 'compiled'] as const),
    workers:
      flags.workers === 'auto' ? 'auto' : amount('workers', flags.workers, 0, 64, 'auto or a number from 1 to 64'),
    // A larger limit than the machine can reach is the same as none.
    maxMemory: memory && Math.min(memory, MOST_MEMORY),
    maxSteps: amount('max-steps', flags['max-steps'], 1000, Number.MAX_SAFE_INTEGER, 'a whole number from 1 up'),
  };
}
