import { BytecodeError } from '../host/index.ts';
import { version } from '../package.json';
import { type Command, FLAGS, parseArguments, usageError } from './arguments.ts';
import { codeOf, EXIT, Failure } from './failure.ts';
import { reasonFor } from './files.ts';
import { ClosedPipe, consolesWritten, writeError, writeOut } from './io.ts';

type Commands = Readonly<Record<string, Command>>;

const FILE_USAGE = { required: 'FILE ', optional: '[FILE] ', several: 'PATH... ', any: '[PATH...] ', none: '' };

const HELP = ['--help', '-h', 'help'];

const table = (rows: [string, string][]): string =>
  rows.map(([left, right]) => `  ${left.padEnd(20)}${right}\n`).join('');

function generalHelp(commands: Commands): string {
  return `samvm ${version}: the Session Abstract Machine, for programs in CLASS

Usage: samvm COMMAND [FILE] [flags]

Commands:
${table(Object.entries(commands).map(([name, { summary }]) => [name, summary]))}
Flags:
${table([
  ['-h, --help', 'show this help, or that of a command'],
  ['-V, --version', 'show the version'],
])}
Exit status: 0 success, 1 the program is rejected, 2 wrong usage, 3 a run-time error or limit.
`;
}

function commandHelp(name: string, { summary, file, flags, passesWords }: Command): string {
  const rows = [...flags, 'help' as const].map((flag): [string, string] => {
    const about = FLAGS[flag];
    return [
      `${'short' in about ? `-${about.short}, ` : ''}--${flag}${'value' in about ? ` ${about.value}` : ''}`,
      about.help,
    ];
  });
  const usage = `${FILE_USAGE[file]}[flags]${passesWords ? ' [-- ARGUMENT...]' : ''}`;
  return `${summary}.\n\nUsage: samvm ${name} ${usage}\n\nFlags:\n${table(rows)}`;
}

export async function dispatch(commands: Commands, [name, ...args]: string[]): Promise<void> {
  if (name === undefined) {
    writeError(generalHelp(commands));
    throw new Failure(EXIT.usage);
  }
  if (name === '--version' || name === '-V') return writeOut(`${version}\n`);
  if (HELP.includes(name)) {
    return args.length > 0 && !HELP.includes(args[0])
      ? dispatch(commands, [args[0], '--help'])
      : writeOut(generalHelp(commands));
  }
  if (!Object.hasOwn(commands, name)) {
    const hint = /\.(clls|sambc)$/.test(name)
      ? `try \`samvm run ${name}\``
      : `the commands are ${Object.keys(commands).join(', ')}`;
    usageError(`there is no command \`${name}\`; ${hint}`);
  }
  const command = commands[name];
  const { file, flags, words } = parseArguments(name, command, args);
  return flags.help === undefined ? command.run(file, flags, words) : writeOut(commandHelp(name, command));
}

function asFailure(error: unknown): Failure {
  if (error instanceof Failure) return error;
  if (error instanceof ClosedPipe) return new Failure(EXIT.success);
  if (error instanceof BytecodeError) return new Failure(EXIT.rejected, error.message);
  if (codeOf(error)?.match(/^E[A-Z]+$/)) return new Failure(EXIT.failed, `input or output failed: ${reasonFor(error)}`);
  if (process.env.SAMVM_DEBUG) throw error;
  return new Failure(EXIT.failed, `internal error, which is a fault in samvm: ${error}`);
}

/** Carries out a command line, and gives the exit status. */
export async function execute(commands: Commands, args: string[]): Promise<number> {
  try {
    await dispatch(commands, args);
    return EXIT.success;
  } catch (error) {
    const { status, message } = asFailure(error);
    try {
      if (message) writeError(`error: ${message}\n`);
    } catch {
      // With standard error gone too, the status is all that is left to say.
    }
    return status;
  } finally {
    await consolesWritten();
  }
}
