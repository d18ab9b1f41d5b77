import type { Span } from '../source.ts';
import { type Name, type Process, type Statement, SyntaxFault } from '../syntax.ts';
import type * as Written from '../written.ts';
import { expandAction, type Simple, usual } from './actions.ts';
import {
  cannotEnd,
  cannotEndBlock,
  endsInBlock,
  endsTooEarly,
  lacksElse,
  mayEnd,
  mustEnd,
  nothingCanFollow,
  type Surroundings,
} from './endings.ts';
import { ExpressionExpander } from './expressions.ts';
import { expandIterate } from './iterate.ts';
import { expandBinder } from './types.ts';

/** Where a sequence stands. Its last statement hands this on to the sequences that it ends with. */
interface Place {
  /** What follows the last action: nothing, the rest after a block, or a loop's next round. */
  readonly exit: 'end' | 'resume' | 'continue';
  /** The nearest loop, unless a closure lies between. It is `carrying` if it has a `with`. */
  readonly loop: 'none' | 'plain' | 'carrying';
  readonly isCommand?: boolean;
}

const OWN_PROCESS: Place = { exit: 'end', loop: 'none' };
const COMMAND: Place = { exit: 'end', loop: 'none', isCommand: true };

const spanOf = ({ start, end }: Span): Span => ({ start, end });
const lastCharacter = ({ end }: Span): Span => ({ start: end - 1, end });

function exitOf({ exit }: Place, at: Span): Statement {
  return exit === 'continue' ? { kind: exit, next: null, ...at } : { kind: exit, ...at };
}

/**
 * Flattens sequences. A form with several sides becomes a statement for each side but the last, followed by the
 * statements of that one. So `par { P || Q }` is `par { P }; Q`, and `if c { P } else { Q }` is `if c { P }; Q`.
 */
export class ProcessExpander extends ExpressionExpander {
  private provided: readonly string[] = [];

  /** A process of its own that has to provide these sessions. */
  providing(names: readonly Name[], sequence: Written.Sequence): Process {
    const outer = this.provided;
    this.provided = names.map(({ text }) => text);
    try {
      return this.process(sequence);
    } finally {
      this.provided = outer;
    }
  }

  process(sequence: Written.Sequence, place = OWN_PROCESS): Process {
    const out: Statement[] = [];
    this.append(sequence, place, out);
    return out;
  }

  command(sequence: Written.Sequence): Process {
    return this.process(sequence, COMMAND);
  }

  private surroundings({ loop }: Place): Surroundings {
    return { provided: this.provided, isInLoop: loop !== 'none' };
  }

  private append(sequence: Written.Sequence, place: Place, out: Statement[]): void {
    const { statements } = sequence;
    const last = statements[statements.length - 1];
    for (const statement of statements) if (statement !== last) out.push(this.goingOn(statement, place));
    switch (last.kind) {
      case 'cut':
      case 'par':
        for (const at of last.sides.keys()) if (at > 0) out.push(this.leftSide(last, at - 1));
        return this.append(last.sides[last.sides.length - 1], place, out);
      case 'if':
        return this.appendIf(last, place, out);
      case 'case': {
        const arms = last.arms.map(({ label, body }) => ({ label, body: this.process(body, place) }));
        out.push({ kind: 'case', subject: last.subject, arms, start: last.start, end: last.subject.end });
        return;
      }
      case 'iterate':
        if (place.exit !== 'end') throw cannotEndBlock(last.keyword);
        out.push(...expandIterate(last, this));
        return;
      default:
        return this.appendLastAction(last, sequence, place, out);
    }
  }

  private appendLastAction(
    last: Simple | Written.StatementOf<'loop' | 'continue'>,
    sequence: Written.Sequence,
    place: Place,
    out: Statement[],
  ): void {
    const action = this.action(last, place, true);
    const isAlone = sequence.statements.length === 1;
    if (place.exit === 'end' && !mayEnd(action)) throw cannotEnd(action, isAlone && !!place.isCommand);
    if (place.exit === 'end' || action.kind === 'continue') out.push(action);
    // A `()` by itself is the way to write a branch or a side that does nothing.
    else if (action.kind === 'end' && isAlone) out.push(exitOf(place, spanOf(action)));
    else if (mustEnd(action)) throw endsInBlock(action, this.surroundings(place));
    else out.push(besideTheRest(action), exitOf(place, lastCharacter(sequence)));
  }

  /** A statement that a `;` follows. */
  private goingOn(written: Written.Statement, place: Place): Statement {
    switch (written.kind) {
      case 'if': {
        const body: Statement[] = [];
        this.appendIf(written, { exit: 'resume', loop: place.loop }, body);
        return { kind: 'block', body, ...spanOf(written.keyword) };
      }
      case 'case':
        throw nothingCanFollow({ start: written.start, end: written.subject.end }, 'write what follows in each branch');
      case 'cut':
      case 'par':
      case 'iterate':
        throw nothingCanFollow(written.keyword);
      default: {
        const action = this.action(written, place, false);
        if (action.kind === 'continue') throw new SyntaxFault('this ends its round, so no `;` can follow it', action);
        if (mustEnd(action)) throw endsTooEarly(action, this.surroundings(place));
        return besideTheRest(action);
      }
    }
  }

  private action(written: Simple | Written.StatementOf<'loop' | 'continue'>, place: Place, isLast: boolean): Statement {
    if (written.kind === 'continue') return this.continuation(written, place, isLast);
    if (written.kind !== 'loop') return expandAction(written, this);
    const iteration = this.iteration(written.iteration);
    const body = this.process(written.body, { exit: 'continue', loop: iteration.carried ? 'carrying' : 'plain' });
    return { kind: 'loop', ...iteration, body, start: written.start, end: written.iteration.end };
  }

  private continuation(written: Written.StatementOf<'continue'>, { loop }: Place, isLast: boolean): Statement {
    const { keyword, value, start, end } = written;
    const args = value?.kind === 'tuple' ? value.parts : value?.kind === 'group' ? [value.value] : undefined;
    if (args && !(isLast && loop === 'carrying')) {
      return {
        kind: 'invoke',
        callee: keyword,
        types: null,
        linear: args.map(this.expression),
        unrestricted: [],
        start,
        end,
      };
    }
    if (loop === 'none') {
      const hint = 'it ends a round of a `for`, and cannot leave a `letc`, a closure or the left side of a `par`';
      throw new SyntaxFault('there is no loop to continue here', keyword, hint);
    }
    if (value && loop === 'plain') {
      throw new SyntaxFault('this loop carries no value', value, 'give it one: `for ... with x = start { ... }`');
    }
    return { kind: 'continue', next: value && this.expression(value), start, end };
  }

  private leftSide(written: Written.StatementOf<'cut' | 'par'>, at: number): Statement {
    const { keyword } = written;
    const body = this.process(written.sides[at]);
    if (written.kind === 'cut') {
      const binder = written.binders[at];
      return { kind: usual<'cut'>(keyword), binder: expandBinder(binder), flipped: true, body, ...spanOf(binder) };
    }
    const { subject } = written;
    if (subject) return { kind: usual<'share'>(keyword), subject, body, ...spanOf(keyword) };
    return { kind: usual<'par'>(keyword), body, ...spanOf(keyword) };
  }

  private appendIf(written: Written.StatementOf<'if'>, place: Place, out: Statement[]): void {
    const { arms, otherwise } = written;
    if (place.exit !== 'end') checkBlockArms(written, this.surroundings(place));
    else if (!otherwise) throw lacksElse(lastCharacter(written));
    for (const arm of arms) {
      const condition = this.expression(arm.condition);
      out.push({ kind: 'if', condition, body: this.process(arm.body, place), ...spanOf(condition) });
    }
    if (otherwise) this.append(otherwise, place, out);
    else out.push(exitOf(place, lastCharacter(written)));
  }
}

function besideTheRest(action: Statement): Statement {
  return mayEnd(action) ? { kind: 'par', body: [action], implied: true, ...spanOf(action) } : action;
}

/** Refuses the two ways to write an `if` that goes on and would not do what it seems to. */
function checkBlockArms({ arms, otherwise }: Written.StatementOf<'if'>, around: Surroundings): void {
  const joined = arms.slice(0, -1).find(({ hasElse }) => !hasElse);
  if (joined) {
    const hint = 'with `;` both are tried, and with `else` the second only if the first condition is false';
    throw new SyntaxFault('expected `;` or `else` between this block and the next `if`', lastCharacter(joined), hint);
  }
  const [only] = arms[0].body.statements;
  if (only.kind === 'nothing' && arms.length === 1 && !otherwise) throw endsInBlock({ ...only, kind: 'end' }, around);
}
