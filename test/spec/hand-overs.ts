import { type Expression, partsOf } from '../generate/expression-terms.ts';
import { bodiesOf, expressionsOf, mentions, type Process, type Statement } from '../generate/terms.ts';
import { substitute, type Type, unfold, variable } from '../generate/types.ts';
import type { Code, Polarity } from './code.ts';

// Rules 6 and 7 of the manual's order of effects: where a writer hands over although the paper's would go on.

/** The type of each endpoint, the latest first. */
export type Types = { readonly name: string; readonly type: Type; readonly outer: Types } | undefined;

export function typeOf(types: Types, name: string): Type {
  let each = types;
  while (each && each.name !== name) each = each.outer;
  if (!each) throw new Error(`${name} has no type`);
  return each.type;
}

export function polarityOf(type: Type): Polarity {
  return type.kind === 'variable' ? { variable: type.name, dual: type.dual } : !unfold(type).dual;
}

/** The type that an action leaves its subject with. That of a cell does not matter here, and stays as it is. */
export function typeAfter(statement: Statement, before: Type): Type {
  const head = unfold(before);
  if (statement.kind === 'unfold') return head;
  if (statement.kind === 'select' && head.kind === 'choice') return head.arms[statement.label];
  if (head.kind === 'sendty' && statement.kind === 'sendty')
    return substitute(head.next, { [head.variable]: statement.type });
  if (head.kind === 'sendty' && statement.kind === 'recvty') {
    return substitute(head.next, { [head.variable]: variable(statement.variable) });
  }
  return 'next' in head && ['send', 'recv', 'use', 'affine'].includes(statement.kind) ? head.next : before;
}

export const isWrite = ({ kind }: Statement) => kind === 'send' || kind === 'select' || kind === 'sendty';

/** Whether a write that leads to this type leaves the far side with something to read, and no turn in sight. */
export const flips = (after: Type) => polarityOf(after) !== true && after.kind !== 'named';

const EFFECTS = 'print println eprint eprintln fail scan sleep invoke for'.split(' ');

const asksForInput = (value: Expression): boolean =>
  (value.kind === 'apply' && value.operator === 'eof') || partsOf(value).some(asksForInput);

const isEffect = (statement: Statement) =>
  EFFECTS.includes(statement.kind) || expressionsOf(statement).some(asksForInput);

const isBlock = ({ kind }: Statement) => kind === 'block' || kind === 'loop';

/** Whether a left side comes to an effect, or may. Branches count only in a block or a loop. */
function leadsToEffect(statement: Statement, inBlock: boolean): boolean {
  if (isEffect(statement)) return true;
  if (!inBlock && (statement.kind === 'if' || statement.kind === 'case')) return false;
  return bodiesOf(statement)
    .flat()
    .some((inner) => leadsToEffect(inner, inBlock || isBlock(statement)));
}

/** Before these, the far side of each endpoint that a write has flipped has its turn. */
export const hasEffect = (statement: Statement) =>
  isBlock(statement) ? isEffect(statement) : leadsToEffect(statement, false);

export function forceAll(flipped: readonly string[], types: Types, next: Code): Code {
  return flipped.reduceRight<Code>(
    (after, x) => ({ op: 'force', x, polarity: polarityOf(typeOf(types, x)), next: after }),
    next,
  );
}

/** The flipped endpoints that are, or are not, used by a part of the process. */
export function flippedIn(flipped: readonly string[], part: Process, isUsed: boolean): readonly string[] {
  const used = flipped.length > 0 ? mentions(part) : undefined;
  return flipped.filter((name) => used?.has(name) === isUsed);
}

/** Whether all that the source of a process does is to write on `name` and end it. */
export function onlyFinishes(process: Process, name: string): boolean {
  const last = process[process.length - 1];
  const ends = ('name' in last && last.name === name) || (last.kind === 'fwd' && last.other === name);
  const writes = (each: Statement) => each.inferred || (isWrite(each) && 'name' in each && each.name === name);
  return ends && !last.inferred && last.kind !== 'case' && last.kind !== 'for' && process.slice(0, -1).every(writes);
}
