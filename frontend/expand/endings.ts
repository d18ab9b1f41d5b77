import type { Span } from '../source.ts';
import { type ParameterSyntax, type Statement, SyntaxFault } from '../syntax.ts';

// Which actions end a process, and what to say of one that stands in the wrong place.

/** `p(); Q` and the like mean `par { p() || Q }`. */
const MAY_GO_ON = new Set(['invoke', 'close', 'discard', 'release']);

const MUST_END = new Set('end empty unreachable fwd fwd! cell let let! scan scanc'.split(' '));

export const mayEnd = ({ kind }: Statement): boolean => MAY_GO_ON.has(kind) || MUST_END.has(kind);

export const mustEnd = ({ kind }: Statement): boolean => MUST_END.has(kind);

const PAR = 'to run both, write `par { ... || ... }`';

/** Whether a parameter's type shows, as it is written, that the name is no value to be read. */
export function isPlainlyProvided({ type: { prefixes, atom } }: ParameterSyntax): boolean {
  const isRead = prefixes.some((prefix) => prefix.kind === 'word' && ['~', '?', 'coaffine'].includes(prefix.word));
  return !isRead && !(atom.kind === 'constant' && atom.word.startsWith('co'));
}

/** What the hint for a misplaced action depends on. */
export interface Surroundings {
  /** The names that are plainly sessions for the process to provide. */
  readonly provided: readonly string[];
  readonly isInLoop: boolean;
}

const STOP_IN_BLOCK = 'to stop here, put what follows the `if` in its `else`';
const STOP_IN_LOOP =
  'a loop cannot be left early: carry the answer to its end with `with`, or write a `fun` or a `proc unsafe_rec` that calls itself';

/** What the author of an action that ends its process too early may have meant. `cure` is for a session that is meant. */
function alternativeTo(action: Statement, { provided }: Surroundings, cure: string): string {
  switch (action.kind) {
    case 'let':
    case 'let!': {
      const { text } = action.subject;
      if (provided.includes(text)) return `this provides the session \`${text}\`; ${cure}`;
      return `for a local value, write \`let ${text} = ...;\`; if \`${text}\` is a session, ${cure}`;
    }
    case 'scan':
    case 'scanc': {
      const { kind, subject } = action;
      return `to go on with what is read, write \`letc ${subject.text}: TYPE { ${kind}(${subject.text}) };\``;
    }
    case 'cell':
    case 'empty':
      return `to go on with the cell, make it inside \`letc ${action.subject.text}: TYPE { ... };\``;
    case 'end':
      return 'remove the `()` to go on';
    default:
      return PAR;
  }
}

export function nothingCanFollow(place: Span, hint = PAR): SyntaxFault {
  return new SyntaxFault('this ends its process, so no `;` can follow it', place, hint);
}

export function endsTooEarly(action: Statement, around: Surroundings): SyntaxFault {
  return nothingCanFollow(action, alternativeTo(action, around, 'put the other actions before it'));
}

export function cannotEndBlock(place: Span, hint = PAR): SyntaxFault {
  return new SyntaxFault('this ends its process, so it cannot end a block that goes on', place, hint);
}

export function endsInBlock(action: Statement, around: Surroundings): SyntaxFault {
  const cure = around.isInLoop ? STOP_IN_LOOP : STOP_IN_BLOCK;
  const orContinue = around.isInLoop ? ', or end the round with `continue`' : '';
  if (action.kind === 'end') return cannotEndBlock(action, `remove the \`()\` to go on${orContinue}; ${cure}`);
  const isForward = action.kind === 'fwd' || action.kind === 'fwd!';
  return cannotEndBlock(action, isForward ? cure : alternativeTo(action, around, cure));
}

/** `isWholeCommand` says that the action is all there is between two `;;`. */
export function cannotEnd(action: Statement, isWholeCommand: boolean): SyntaxFault {
  let hint = 'add `; ()` if there is nothing left to do';
  if (action.kind === 'local' && isWholeCommand) {
    hint = 'a `let` lasts to the end of its process; for a constant, write a function: `fun size(): int { 8 };;`';
  } else if (action.kind === 'local' && action.pattern.kind === 'name') {
    const { text } = action.pattern.name;
    hint = `this names a local value; to provide the session \`${text}\`, write \`let ${text} ...\` with no \`=\``;
  }
  return new SyntaxFault('a process cannot end with this action', action, hint);
}

export function lacksElse(place: Span): SyntaxFault {
  const hint = 'add `else { () }`, or go on after it with `; ...`';
  return new SyntaxFault('expected `else`, since this `if` ends its process', place, hint);
}
