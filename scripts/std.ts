import { readdirSync, readFileSync } from 'node:fs';

/** The text of each module in std/, by the path that imports it. */
export function standardSources(): Map<string, string> {
  const files = readdirSync('std', { recursive: true, encoding: 'utf8' })
    .map((file) => `std/${file.replaceAll('\\', '/')}`)
    .filter((file) => file.endsWith('.clls'))
    .sort();
  return new Map(files.map((file) => [file.replace(/\.clls$/, ''), readFileSync(file, 'utf8')]));
}

/** The text of generated/std.ts. */
export function embeddedLibrary(): string {
  return `export default new Map<string, string>(${JSON.stringify([...standardSources()])});\n`;
}
