import { readdirSync, readFileSync } from 'node:fs';
import type { Metafile } from 'esbuild';

const PACKAGE = /^.*node_modules\/((?:@[^/]+\/)?[^/]+)/;

/** The licences of the packages in a bundle, which ask to be passed on with their code. */
export function noticesFor({ inputs }: Metafile): string {
  const packages = new Map<string, string>();
  for (const input of Object.keys(inputs).sort()) {
    const [folder, name] = PACKAGE.exec(input) ?? [];
    if (folder) packages.set(name, folder);
  }
  const notices = [...packages].map(([name, folder]) => {
    const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    if (!licence) throw new Error(`${name} is bundled, but has no licence file`);
    return `== ${name} ==\n\n${readFileSync(`${folder}/${licence}`, 'utf8').trim()}\n`;
  });
  return notices.join('\n');
}
