import { type Environment, UNSHARED } from '../../frontend/check/environment.ts';
import type { Typing } from '../../frontend/check/findings.ts';
import { isValueSort } from '../../frontend/type-tools.ts';
import type { Examined } from '../analysis/examine.ts';
import { inWrittenOrder } from './labels.ts';
import { type Action, type Move, movesOf, type State, stateOf } from './moves.ts';

/** A statement that can be written next on a name. */
export interface NextStatement {
  /** The word or the sign with which it starts. */
  readonly keyword: string;
  readonly label: string;
  readonly snippet: string;
  /** What is left of the protocol after it. */
  readonly next?: State;
}

/** `@` is the name, and `[y]` is a part for the user to fill. A value is read by no statement of its own. */
const FORMS: Record<Exclude<Action, 'select' | 'case' | 'read'>, string> = {
  close: 'close @',
  wait: 'wait @',
  send: 'send @([value])',
  recv: 'recv @([name])',
  serve: '!@([name])',
  call: 'call @([name])',
  affine: 'affine @',
  use: 'use @',
  discard: 'discard @',
  cell: 'cell @([value])',
  take: 'take @([name])',
  release: 'release @',
  empty: 'empty @',
  put: 'put @([value])',
  sendty: 'sendty @([int])',
  recvty: 'recvty @([T])',
  let: 'let @ [value]',
  fwd: 'fwd @ [other]',
};

const PART = /\[([^\]]*)\]/g;

/** A form as it is shown, and as a snippet. */
export function fill(form: string): Pick<NextStatement, 'label' | 'snippet'> {
  let count = 0;
  return { label: form.replace(PART, '…'), snippet: form.replace(PART, (_, text) => `\${${++count}:${text}}`) };
}

function statement(form: string, name: string, next?: State): NextStatement {
  return { keyword: /^(\w+!?|.)/.exec(form)?.[0] ?? '', ...fill(form.replace('@', name)), next };
}

function caseStatement(name: string, moves: readonly Move[]): NextStatement {
  const arms = moves.map(({ label }) => `\t| #${label}: [()]\n`).join('');
  return { ...statement(`case @ of {\n${arms}}`, name), label: `case ${name} of { … }` };
}

function statementsAt(examined: Examined, name: string, state: State): NextStatement[] {
  const moves = inWrittenOrder(examined.program, movesOf(examined.environment, state));
  return moves.flatMap(({ action, label, next }, at) => {
    if (action === 'case') return at === 0 ? caseStatement(name, moves) : [];
    if (action === 'read') return [];
    return statement(action === 'select' ? `#${label} @` : FORMS[action], name, next);
  });
}

/** What the protocol of a local asks for next. */
export function nextStatements(examined: Examined, name: string, typing: Typing): NextStatement[] {
  if (isValueSort(typing.sort)) return [];
  const state = stateOf(typing);
  return typing.sort === 'server' ? [statement(FORMS.call, name, state)] : statementsAt(examined, name, state);
}

/** What is legal too: the actions after a `use` that is left out, and other ways to make the same move. */
export function otherStatements(examined: Examined, name: string, typing: Typing): NextStatement[] {
  if (typing.sort !== 'endpoint') return [];
  const { environment } = examined;
  const state = { ...stateOf(typing), type: environment.afterUses(typing.type) };
  const isUsed = state.type !== typing.type && !environment.types.is(state.type, 'affine', false);
  const others = otherForms(environment, state).map((form) => statement(form, name));
  return [...(isUsed ? statementsAt(examined, name, state) : []), ...others];
}

function otherForms(environment: Environment, state: State): string[] {
  const { types, values } = environment;
  const [{ action, next }] = movesOf(environment, state);
  const { kind, index } = types.node(types.head(state.type));
  if (action === 'let' && kind in values.scalars) return ['scan(@)'];
  if (action === 'serve' && next && values.of(next.type) !== undefined) return ['let! @ [value]'];
  if (action === 'take') return [`${index === UNSHARED ? 'sshare' : 'share'} @ { [()] || [()] }`];
  return [];
}
