import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseWritten } from '../../frontend/parse/parse-written.ts';
import { isComment, tokensAndComments } from '../../frontend/parse/tokens.ts';
import { writtenSources } from '../fuzz/corpus.ts';
import { printItem } from './print-written.ts';

const EVERY_FORM = readFileSync('test/parse/every-form.clls', 'utf8');

const tokensOf = (text) => [...tokensAndComments(text, 0)];
const spelling = (text) => tokensOf(text).flatMap((token) => (isComment(token) ? [] : token.text));

function* nodesOf(tree) {
  if (typeof tree !== 'object' || tree === null) return;
  if ('start' in tree) yield tree;
  for (const part of Object.values(tree)) yield* nodesOf(part);
}

test('every item is printed again token for token, and every comment is kept', () => {
  expect(parseWritten(EVERY_FORM).items.filter(({ kind }) => kind === 'broken')).toEqual([]);
  for (const text of [EVERY_FORM, ...writtenSources()]) {
    const { items, comments } = parseWritten(text);
    if (items.some(({ kind }) => kind === 'broken')) continue;
    const read = items.at(-1)?.kind === 'quit' ? text.slice(0, items.at(-1).next) : text;
    expect(spelling(items.map(printItem).join(''))).toEqual(spelling(read));
    expect(comments).toEqual(tokensOf(read).filter(isComment));
  }
});

test('a span covers its node and no space around it', () => {
  for (const item of parseWritten(EVERY_FORM).items) {
    for (const node of nodesOf(item)) {
      expect(EVERY_FORM.slice(node.start, node.end)).toMatch(/^\S(.*\S)?$/s);
      for (const part of nodesOf(node)) expect(part.start >= node.start && part.end <= node.end).toBe(true);
    }
  }
});

test('the text after quit starts where that item says', () => {
  expect(EVERY_FORM.slice(parseWritten(EVERY_FORM).items.at(-1).next)).toBe(' "not read /*\n');
});

test('an item is parsed on its own as it is in its file', () => {
  const text = `proc broken( { () };;\n${EVERY_FORM}`;
  for (const item of parseWritten(text).items) {
    expect(parseWritten(text, { start: item.start, end: item.next }).items).toEqual([item]);
  }
});
