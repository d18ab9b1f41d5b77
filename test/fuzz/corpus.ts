import { readdirSync, readFileSync } from 'node:fs';
import { PROFILES } from '../generate/derivation.ts';
import { type Generated, generate } from '../generate/programs.ts';
import type { Random } from './random.ts';

// What the fuzzers start from.

function filesIn(folder: string, extension: string): Buffer[] {
  const url = new URL(`../../${folder}/`, import.meta.url);
  const names = readdirSync(url).filter((name) => name.endsWith(extension));
  return names.sort().map((name) => readFileSync(new URL(name, url)));
}

/** Well-typed programs that were written by hand. */
export function writtenSources(): string[] {
  const sources = ['test/golden', 'examples'].flatMap((folder) => filesIn(folder, '.clls')).map(String);
  return sources.filter((source) => !/^(include|import)\b/m.test(source));
}

/** Files that earlier releases wrote. */
export const releasedFiles = (): Uint8Array[] => filesIn('test/golden', '.sambc').map((file) => new Uint8Array(file));

/** A generated program that is not too long, nor trivial. */
export function generatedProgram(random: Random, longest: number): Generated {
  for (;;) {
    const program = generate(random.pick([...PROFILES, 'sequential', 'sequential']), random.below(2 ** 31), {
      longest,
    });
    if (program.source.length > longest / 4) return program;
  }
}
