import { readdirSync } from 'node:fs';
import { join } from 'node:path';

/** The .clls files in and below a folder, by name. Links, hidden files and folders, and node_modules are passed over. */
export function programsIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .sort((left, right) => (left.name < right.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return programsIn(path);
      return entry.isFile() && /\.clls$/i.test(entry.name) ? [path] : [];
    });
}
