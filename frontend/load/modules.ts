import { quote } from '../../bytecode-spec/errors.ts';
import { nearest } from '../suggest.ts';
import type { Item } from '../syntax.ts';
import { isInternalPath, type StandardLibrary } from './standard.ts';

// What an `import` calls its module, and what to say when its path leads nowhere.

export type Import = Item & { readonly kind: 'import' };

/** The name before `::`. Without `as` it is the file's, if that is a name at all. */
export function aliasOf({ alias, path }: Import): string | undefined {
  return alias?.text ?? /(?:^|[\\/])([a-zA-Z]\w*)(?:\.[^.\\/]*)?$/.exec(path)?.[1];
}

export const publicPaths = (library: StandardLibrary): string[] =>
  [...library.keys()].filter((path) => !isInternalPath(path));

export function hintForStandardPath(path: string, library: StandardLibrary): string {
  const names = publicPaths(library).map((each) => each.slice('std/'.length));
  const meant = nearest(path.slice('std/'.length).replace(/\.clls$/, ''), names);
  if (meant) return `did you mean "std/${meant}"?`;
  return `it has ${names.join(', ')}; for a file of your own, write ${quote(`./${path}`)}`;
}

export function hintForModulePath(path: string, library: StandardLibrary): string | undefined {
  if (library.has(`std/${path}`)) return `did you mean "std/${path}"?`;
  return /\.[^\\/]*$/.test(path) ? undefined : `write the whole name of the file, as in ${quote(`${path}.clls`)}`;
}
