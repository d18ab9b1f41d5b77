import { join } from 'node:path';
import { run } from './commands/run.ts';
import { dispatch, execute } from './dispatch.ts';
import { mute } from './io.ts';

// The script `run`, which has that command alone, so that it starts sooner.

export const WARM_UP = join(__dirname, 'warm-up.clls');

export const main = (args: string[]): Promise<number> => execute({ run }, args);

/** Makes V8 compile what most runs need, for a code cache. From here on the standard streams are left alone. */
export async function warmUp(): Promise<void> {
  mute();
  for (const engine of ['interpreter', 'compiled', 'auto'])
    await dispatch({ run }, ['run', WARM_UP, '--engine', engine]);
}
