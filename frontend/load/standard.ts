// The standard library, whose text the build embeds. It is loaded when a program first imports a part of it.

/** The text of each module, by the path that imports it, such as `std/text`. */
export type StandardLibrary = ReadonlyMap<string, string>;

export async function standardLibrary(): Promise<StandardLibrary> {
  return (await import('../../generated/std.ts')).default;
}

export const isStandardPath = (path: string): boolean => path.startsWith('std/');

/** Only the library itself may import such a module. */
export const isInternalPath = (path: string): boolean => path.startsWith('std/internal/');
