import { readFileSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { isInternalPath } from '../frontend/load/standard.ts';
import { parse } from '../frontend/parse/parse.ts';
import { Source } from '../frontend/source.ts';
import type { Item } from '../frontend/syntax.ts';
import { standardSources } from './std.ts';

// `npm run docs:std` writes the reference in docs/std.md from the comments in std/.

export const PAGE = 'docs/std.md';

/** What stands before this in the page is written by hand. */
const MARK = '<!-- `npm run docs:std` makes the rest of this page from the comments in std/. -->\n';

export interface Documented {
  readonly name: string;
  /** All of a type's definition, and of any other what stands before the body. */
  readonly heading: string;
  readonly comment: string;
}

export interface DocumentedModule {
  readonly path: string;
  readonly comment: string;
  /** The public ones. */
  readonly definitions: readonly Documented[];
}

const withoutSlashes = (comment = ''): string => comment.replace(/^\/\/ ?/gm, '').trim();

function documented(text: string, item: Item): Documented[] {
  if (!('group' in item) || item.isPrivate) return [];
  const comment = withoutSlashes(/(?<=\n)(\/\/.*\n)+$/.exec(text.slice(0, item.start))?.[0]);
  return item.group.map((declaration) => {
    const { name } = declaration;
    if (item.kind === 'types') {
      return { name: name.text, heading: text.slice(item.start, item.end), comment };
    }
    const lastType = 'result' in declaration ? declaration.result : undefined;
    const parameters = 'linear' in declaration ? [...declaration.linear, ...declaration.unrestricted] : [];
    const body = text.indexOf('{', (lastType ?? parameters.at(-1)?.type ?? name).end);
    const keyword = item.kind === 'functions' ? 'fun' : 'proc';
    return { name: name.text, heading: `${keyword} ${text.slice(name.start, body).trim()}`, comment };
  });
}

export function documentedModules(): DocumentedModule[] {
  return [...standardSources()].flatMap(([path, content]) => {
    if (isInternalPath(path)) return [];
    const source = new Source(path, content);
    const comment = withoutSlashes(/^(\/\/.*\n)+(?=\n)/.exec(source.text)?.[0]);
    return { path, comment, definitions: parse(source).items.flatMap((item) => documented(source.text, item)) };
  });
}

function section({ path, comment, definitions }: DocumentedModule): string {
  const entries = definitions.map(({ heading, comment: about }) => {
    const isShort = !heading.includes('\n');
    return isShort
      ? `- \`${heading}\`\\\n${about.replace(/^(?=.)/gm, '  ')}\n`
      : `\n\`\`\`text\n${heading}\n\`\`\`\n\n${about}\n\n`;
  });
  return `\n## ${path}\n\n${comment}\n\n${entries.join('')}`;
}

/** The page as it should be. */
export function referencePage(): string {
  const [byHand] = readFileSync(PAGE, 'utf8').replaceAll('\r\n', '\n').split(MARK);
  return (byHand + MARK + documentedModules().map(section).join('')).replace(/\n{3,}/g, '\n\n');
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) writeFileSync(PAGE, referencePage());
