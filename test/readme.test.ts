import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { codeBlocks } from './bytecode/markdown.ts';
import { project, ROOT } from './library/project.ts';

const readme = readFileSync(join(ROOT, 'README.md'), 'utf8');
const block = (language) => codeBlocks(readme).find(({ info }) => info === language).text;
const { write, samvm, node } = project();

test('the snippets of the README do what it says', () => {
  write('words.clls', block('clls'));
  const commands = [...block('console').matchAll(/^\$ (?:echo "(.*)" \| )?npx samvm (.*)\n((?:[^$].*\n)*)/gm)];
  expect(commands).toHaveLength(2);
  for (const [, input, command, stdout] of commands) {
    expect(samvm(command.split(' '), input)).toEqual({ status: 0, stdout, stderr: '' });
  }
  // This needs the file that one of the commands built.
  expect(node(block('js'))).toEqual({ status: 0, stdout: 'to be not\n', stderr: '' });
});

test('the mistake that the README makes gets the error that it shows', () => {
  write('words.clls', block('clls').replace('#line t; ', ''));
  expect(samvm(['check', 'words.clls'])).toEqual({ status: 1, stdout: '', stderr: block('error') });
});
