import { printable } from '../bytecode-spec/errors.ts';
import { type Diagnostic, diagnostic } from './diagnostics.ts';
import type { PlacedItem } from './load/includes.ts';
import { type Source, START } from './source.ts';
import { suggest } from './suggest.ts';
import type { ProcessDeclaration } from './syntax.ts';

// What to say when the process that should run is not there.

export const takesNothing = ({ typeParameters, linear, unrestricted }: ProcessDeclaration): boolean =>
  typeParameters.length + linear.length + unrestricted.length === 0;

export function noSuchEntry(main: Source, entry: string, processes: Iterable<string>): Diagnostic {
  const hint = suggest(entry, processes);
  return diagnostic('error', main, START, `there is no process \`${printable(entry)}\` to run`, { hint });
}

/** The warning for a program that has no command and no `main` that runs, with the likeliest reason. */
export function nothingToRun(main: Source, items: readonly PlacedItem[]): Diagnostic {
  const candidates = items.flatMap(({ source, item }) => {
    if (item.kind !== 'processes' && item.kind !== 'functions') return [];
    return item.group.filter(({ name }) => suggest(name.text, ['main'])).map(({ name }) => ({ source, item, name }));
  });
  const found = candidates.findLast(({ name }) => name.text === 'main') ?? candidates.at(-1);
  const warning = (reason: string, hint: string): Diagnostic =>
    diagnostic('warning', found?.source ?? main, found?.name ?? START, `there is nothing to run: ${reason}`, { hint });
  if (found?.name.text !== 'main') {
    const hint = found
      ? `rename \`${found.name.text}\` to \`main\`, or call it in a command: \`${found.name.text}();;\``
      : 'write `proc main() { ... };;`, or choose a process with `--entry NAME`';
    return warning('the file has no command and no `main`', hint);
  }
  if (found.item.kind === 'functions') return warning('`main` is a function', 'write `proc main() { ... };;`');
  if (!takesNothing(found.item.group.find(({ name }) => name === found.name) as ProcessDeclaration)) {
    return warning(
      '`main` has parameters',
      'only `main()` runs by itself; `args()` gives the words of the command line',
    );
  }
  const reason =
    found.source === main ? 'a file with `quit;;` does not run its `main`' : '`main` is in an included file';
  return warning(reason, 'add the command `main();;`');
}
