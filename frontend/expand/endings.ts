import type { Span } from '../source.ts';
import { type Statement, SyntaxFault } from '../syntax.ts';

// Which actions end a process, and what to say of one that stands in the wrong place.

/** `p(); Q` and the like mean `par { p() || Q }`. */
const MAY_GO_ON = new Set(['invoke', 'close', 'discard', 'release']);

const MUST_END = new Set('end empty unreachable fwd fwd! cell let let! scan scanc'.split(' '));

export const mayEnd = ({ kind }: Statement): boolean => MAY_GO_ON.has(kind) || MUST_END.has(kind);

export const mustEnd = ({ kind }: Statement): boolean => MUST_END.has(kind);

const PAR = 'to run both, write `par { ... || ... }`';

/** What the author of an action that ends its process too early may have meant. */
function alternativeTo(action: Statement): string {
  switch (action.kind) {
    case 'let':
    case 'let!': {
      const { text } = action.subject;
      return `this provides the session \`${text}\`; for a local value, write \`let ${text} = ...;\``;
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

export function endsTooEarly(action: Statement): SyntaxFault {
  return nothingCanFollow(action, alternativeTo(action));
}

export function endsInBlock(place: Span, action?: Statement): SyntaxFault {
  const branches = 'remove the `()` to go on; to stop here, put what follows the `if` in its `else`';
  const hint = action?.kind === 'end' ? branches : action ? alternativeTo(action) : PAR;
  return new SyntaxFault('this ends its process, so it cannot end a block that goes on', place, hint);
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
