import { readdirSync, readFileSync } from 'node:fs';
import type { Outline } from '../frontend/load/standard.ts';
import { parseWritten } from '../frontend/parse/parse-written.ts';

/** The text of each module in std/, by the path that imports it. */
export function standardSources(): Map<string, string> {
  const files = readdirSync('std', { recursive: true, encoding: 'utf8' })
    .map((file) => `std/${file.replaceAll('\\', '/')}`)
    .filter((file) => file.endsWith('.clls'))
    .sort();
  return new Map(
    files.map((file) => [file.replace(/\.clls$/, ''), readFileSync(file, 'utf8').replaceAll('\r\n', '\n')]),
  );
}

/** A standard module has its imports, and then nothing but definitions. */
function outline(path: string, text: string): Outline {
  const { items } = parseWritten(text);
  const imports = items.filter(({ kind }) => kind === 'import');
  const definitions = items.slice(imports.length).map((item) => {
    if (!('group' in item)) throw new Error(`${path}.clls has a syntax error, a command or a late import`);
    const { kind, start, next, isPrivate, group } = item;
    return { kind, start, end: next, isPrivate, names: group.map(({ name }) => name.text) };
  });
  return { imports: { start: imports[0]?.start ?? 0, end: imports.at(-1)?.next ?? 0 }, definitions };
}

/** The text of generated/std.ts. */
export function embeddedLibrary(): string {
  const sources = [...standardSources()];
  const outlines = Object.fromEntries(sources.map(([path, text]) => [path, outline(path, text)]));
  return `export default {
  texts: new Map<string, string>(${JSON.stringify(sources)}),
  outlines: JSON.parse(${JSON.stringify(JSON.stringify(outlines))}),
};
`;
}
