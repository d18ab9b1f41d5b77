import type { Name } from '../../frontend/syntax.ts';
import { type Examined, occurrenceAt } from '../analysis/examine.ts';
import { choicesIn, statementsIn } from '../analysis/tree.ts';
import type { Program } from '../analysis/workspace.ts';
import { type Move, movesOf, stateOf } from './moves.ts';

// Labels have no symbols. One means a move of the endpoint that its statement acts on.

/** For each set of labels, the order in which a type of the program first lists them. */
const orders = new WeakMap<Program, Map<string, readonly string[]>>();

const keyOf = (labels: readonly (string | undefined)[]): string => labels.toSorted().join();

function ordersIn(program: Program): Map<string, readonly string[]> {
  const typesAndHeadings = program.items.flatMap((placed): unknown[] => {
    const item = program.writtenOf(placed);
    if (item?.kind === 'processes') return item.group.map(({ linear, unrestricted }) => [linear, unrestricted]);
    return item?.kind === 'types' ? [item] : [];
  });
  const lists = choicesIn(typesAndHeadings).map(({ arms }) => arms.map(({ label }) => label.text));
  return new Map(lists.reverse().map((labels) => [keyOf(labels), labels]));
}

/** The checker sorts the labels of a choice. A reader expects them as the type has them. */
export function inWrittenOrder(program: Program, moves: readonly Move[]): readonly Move[] {
  if (moves.length < 2 || moves[0].label === undefined) return moves;
  if (!orders.has(program)) orders.set(program, ordersIn(program));
  const byLabel = new Map(moves.map((move) => [move.label, move]));
  const order = orders.get(program)?.get(keyOf([...byLabel.keys()]));
  return order?.flatMap((label) => byLabel.get(label) ?? []) ?? moves;
}

/** The labels that the endpoint has where a statement acts on it. */
export function labelsOf(examined: Examined, subject: Name): readonly Move[] {
  const { program, environment } = examined;
  const typing = occurrenceAt(examined, subject.start)?.typing;
  if (typing?.sort !== 'endpoint') return [];
  const moves = movesOf(environment, { ...stateOf(typing), type: environment.afterUses(typing.type) });
  return moves[0].label === undefined ? [] : inWrittenOrder(program, moves);
}

export interface LabelUse {
  readonly label: Name;
  readonly subject: Name;
  /** The labels of all the branches of its `case`. */
  readonly branches: readonly string[];
}

export function labelUses({ written }: Examined): LabelUse[] {
  const selected = statementsIn(written, 'select').map(({ label, subject }) => ({ label, subject, branches: [] }));
  const offered = statementsIn(written, 'case').flatMap(({ subject, arms }) => {
    const branches = arms.map(({ label }) => label.text);
    return arms.map(({ label }) => ({ label, subject, branches }));
  });
  return [...selected, ...offered];
}

/** The labels of the endpoint that a `case` has no branch for. */
export function unusedLabels(examined: Examined, { subject, branches }: Omit<LabelUse, 'label'>): Move[] {
  return labelsOf(examined, subject).filter(({ label = '' }) => !branches.includes(label));
}
