import { readdirSync, readFileSync } from 'node:fs';

/** The well-typed programs that the fuzzers start from. */
export function corpus(): string[] {
  return ['../golden/', '../../examples/'].flatMap((folder) => {
    const url = new URL(folder, import.meta.url);
    const names = readdirSync(url).filter((name) => name.endsWith('.clls'));
    const sources = names.sort().map((name) => readFileSync(new URL(name, url), 'utf8'));
    return sources.filter((source) => !/^include\b/m.test(source));
  });
}
