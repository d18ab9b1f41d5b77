import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { codeBlocks, tableRows } from '../bytecode/markdown.ts';
import { folder, WINDOWS } from './samvm.ts';

const page = readFileSync(new URL('../../docs/cli.md', import.meta.url), 'utf8');
const blocks = codeBlocks(page);

// A `clls` or `js` block is a file, named in its first line. A `console` block is commands and all that they print.
const files = Object.fromEntries(
  blocks.flatMap(({ info, text }) => (info !== 'console' ? [[text.match(/^\/\/ (\S+)/)[1], text]] : [])),
);
const sessions = blocks.filter(({ info }) => info === 'console').map(({ text }) => [text.split('\n')[0], text]);

/** In the manual, `…` stands for what differs from run to run, or is left out. */
const pattern = (text) => new RegExp(`^${text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replaceAll('…', '[^]*')}$`);

test.skipIf(WINDOWS).each(sessions)('%s', (_, text) => {
  const commands = text.match(/^\$ .*\n/gm).map((line) => line.slice(2));
  const { stdout } = folder(files).shell(`exec 2>&1\n${commands.join('')}`);
  expect(stdout).toMatch(pattern(text.replace(/^\$ .*\n/gm, '')));
});

test('the manual has every command, and says which flags each takes', () => {
  const { samvm } = folder();
  const commands = samvm('--help').stdout.match(/(?<=^ {2})[a-z]+/gm);
  expect(
    tableRows(page, 'command')
      .map(([usage]) => usage.split(' ')[1])
      .sort(),
  ).toEqual(commands.toSorted());
  for (const command of commands) {
    const flags = samvm(`${command} --help`).stdout.match(/(?<=^ {2}(-., )?)--(?!help)[a-z-]+/gm) ?? [];
    const described = tableRows(page, 'flag').filter(([, where]) => where.split(', ').includes(command));
    expect(described.map(([flag]) => flag.match(/--[a-z-]+/)[0]).sort(), command).toEqual(flags.sort());
  }
});
