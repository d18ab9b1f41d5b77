import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { project, ROOT } from './project.ts';

const { write, samvm, node, typeErrors } = project();

test.each(['docs/library.md', 'docs/sessions.md'])('the snippets of %s do what it says', (page) => {
  const blocks = [...readFileSync(join(ROOT, page), 'utf8').matchAll(/^```(\w*)\n(.*?)^```$/gms)];
  expect(blocks.length).toBeGreaterThan(3);
  for (const [at, [, language, text]] of blocks.entries()) {
    if (language === 'clls') write(text.slice('// '.length, text.indexOf('\n')), text);
    else if (language === 'js') expect(node(text)).toEqual({ status: 0, stdout: blocks[at + 1][2], stderr: '' });
    else if (language === 'sh') {
      for (const line of text.trim().split('\n')) {
        expect(samvm(line.split(' ').slice(1))).toEqual({ status: 0, stdout: '', stderr: '' });
      }
    } else if (language === 'ts') {
      write('typed.ts', text);
      expect(typeErrors(['typed.ts'])).toEqual([]);
      const script = ts.transpile(text, { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ES2022 });
      const use = "console.log(await count((await import('node:fs')).readFileSync('shop.sambc')))";
      expect(node(script + use)).toEqual({ status: 0, stdout: '42\n', stderr: '' });
    } else expect([blocks[at - 1][1], language]).toEqual(['js', 'text']);
  }
});
