import { bench } from './commands/bench.ts';
import { build } from './commands/build.ts';
import { check } from './commands/check.ts';
import { disasm } from './commands/disasm.ts';
import { fmt } from './commands/fmt.ts';
import { lsp } from './commands/lsp.ts';
import { repl } from './commands/repl.ts';
import { run } from './commands/run.ts';
import { test } from './commands/test.ts';
import { types } from './commands/types.ts';
import { dispatch, execute } from './dispatch.ts';
import { WARM_UP, warmUp as warmUpRun } from './main-run.ts';

// The script `cli`, which has every command.

const COMMANDS = { run, check, build, test, disasm, types, repl, bench, fmt, lsp };

export const main = (args: string[]): Promise<number> => execute(COMMANDS, args);

export async function warmUp(): Promise<void> {
  await warmUpRun();
  await dispatch(COMMANDS, ['build', WARM_UP, '-o', '-']);
}
