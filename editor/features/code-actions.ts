import { parseFrom } from '../../frontend/parse/parse-written.ts';
import { KEYWORDS } from '../../frontend/parse/syntax-hints.ts';
import { isWord, tokens } from '../../frontend/parse/tokens.ts';
import type { Span } from '../../frontend/source.ts';
import { nearest } from '../../frontend/suggest.ts';
import { type Examined, examineWithin } from '../analysis/examine.ts';
import type { Program } from '../analysis/workspace.ts';
import type { CodeAction } from '../answers.ts';
import { overlap } from '../positions.ts';
import { labelsOf, labelUses, unusedLabels } from '../protocol/labels.ts';
import { missingBranches, processesForType, skeletons } from './write-process.ts';

export function codeActions(program: Program, cursor: Span): CodeAction[] {
  const finders = [meantNames, meantLabels, missingBranches, skeletons, processesForType];
  const found = examineWithin(program, cursor).flatMap((examined) => finders.flatMap((find) => find(examined, cursor)));
  return [...meantKeywords(program, cursor), ...found];
}

function change(program: Program, span: Span, text: string): CodeAction {
  const title = `Change \`${program.source.text.slice(span.start, span.end)}\` to \`${text}\``;
  return { title, kind: 'fix', edits: [{ ...program.locate(program.source, span), text }] };
}

function meantNames({ program, unknowns }: Examined, cursor: Span): CodeAction[] {
  return unknowns.flatMap(({ name, meant }) =>
    meant && meant !== name.text && overlap(name, cursor) ? change(program, name, meant) : [],
  );
}

function meantLabels(examined: Examined, cursor: Span): CodeAction[] {
  return labelUses(examined).flatMap((use) => {
    const { label, subject } = use;
    if (!overlap(label, cursor) || label.start === label.end) return [];
    if (labelsOf(examined, subject).some((move) => move.label === label.text)) return [];
    const candidates = unusedLabels(examined, use).flatMap((move) => move.label ?? []);
    const meant = nearest(label.text, candidates);
    return meant ? change(examined.program, label, `#${meant}`) : [];
  });
}

/** A misspelt keyword reads as a name, so the syntax error is at the word after it. */
function meantKeywords(program: Program, cursor: Span): CodeAction[] {
  const { text } = program.source;
  return program.main.items.flatMap((placed) => {
    const item = program.writtenOf(placed);
    if (item?.kind !== 'broken' || !overlap(item, cursor)) return [];
    const { span } = item.fault;
    const word = [...tokens(text.slice(0, span.start), item.start)].at(-1);
    const meant = word && isWord(word) && !KEYWORDS.includes(word.text) ? nearest(word.text, KEYWORDS) : undefined;
    if (!word || !meant || !overlap({ start: word.start, end: span.end }, cursor)) return [];
    const changed = text.slice(0, word.start) + meant + text.slice(word.end, item.next);
    const reach = parseFrom(changed, item.start, [], [])?.span.start ?? Infinity;
    return reach > span.start + meant.length - word.text.length ? change(program, word, meant) : [];
  });
}
