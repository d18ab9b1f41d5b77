import assert from 'node:assert/strict';
import { format } from '../../editor/format/format.ts';
import { parseWritten } from '../../frontend/parse/parse-written.ts';
import { Source } from '../../frontend/source.ts';
import { type CompileOptions, compile } from '../../host/index.ts';

export function formatted(text: string): string {
  const result = format(text);
  assert(result.ok, result.diagnostics?.[0].message);
  return result.text;
}

const POSITIONS = new Set(['start', 'end', 'next']);

/** All that was written but the spaces: the tree, the comments, and where each comment stands among the tokens. */
function contentOf(file: string) {
  const { text } = new Source('', file);
  const { items, comments } = parseWritten(text);
  let previousEnd = 0;
  return {
    tree: JSON.stringify(items, (key, value) => (POSITIONS.has(key) ? undefined : value)),
    comments: comments.map((comment) => {
      const codeBefore = text.slice(previousEnd, comment.start).replace(/[\s\u200b]/g, '');
      previousEnd = comment.end;
      return [codeBefore, comment.text.trimEnd()];
    }),
  };
}

/** Formats a text that parses, and checks that only its spaces change, and that formatting again changes nothing. */
export function checkLayout(text: string): string {
  const once = formatted(text);
  assert.equal(formatted(once), once, 'formatting is not idempotent');
  const [before, after] = [contentOf(text), contentOf(once)];
  assert.deepEqual(after.comments, before.comments, 'a comment is changed or moved');
  assert(after.tree === before.tree, 'the program is changed');
  return once;
}

/** Checks that two texts give the same bytecode without debug information, or are both refused. Says which. */
export async function checkBytecode(before: string, after: string, options: CompileOptions = {}): Promise<boolean> {
  const original = await compile(before, { ...options, debug: false });
  const result = await compile(after, { ...options, debug: false });
  assert.deepEqual(result.bytecode, original.bytecode, 'the bytecode is changed');
  return original.ok;
}
