import type { Span } from '../source.ts';
import type { DefinedNames } from '../syntax.ts';

// The standard library, whose text the build embeds. It is loaded when a program first imports a part of it.

/** The text of each module, by the path that imports it, such as `std/text`. */
export type StandardLibrary = ReadonlyMap<string, string>;

export async function standardLibrary(): Promise<StandardLibrary> {
  return (await import('../../generated/std.ts')).default.texts;
}

/** Where an item of definitions stands, with its `;;`, and what it defines. */
export interface OutlinedItem extends Span {
  readonly kind: keyof DefinedNames;
  readonly names: readonly string[];
  readonly isPrivate?: boolean;
}

/** What the build has found out about a module, so that a program parses only the definitions that it names. */
export interface Outline {
  readonly imports: Span;
  readonly definitions: readonly OutlinedItem[];
}

export async function outlineOf(path: string): Promise<Outline> {
  return (await import('../../generated/std.ts')).default.outlines[path];
}

export const isStandardPath = (path: string): boolean => path.startsWith('std/');

/** Whether a file is one of the library's, embedded or in a checkout. */
export const isInLibraryFolder = (file: string): boolean => /(^|[\\/])std[\\/]/.test(file);

/** Only the library itself may import such a module. */
export const isInternalPath = (path: string): boolean => path.startsWith('std/internal/');
