import { bodiesOf, type Code, type Expression, incomingEdges, type Statement } from './ir.ts';
import { isApplicationOf } from './operators.ts';

// Puts each `retain` off for as long as nothing could tell, and removes it together with a `release` that it meets.
//
//   row = [xs + 16]; retain(row); v = [row + 16]; release(row)       row = [xs + 16]; v = [row + 16]

/** Whether something may look at a count, give up a reference, or let another worker do so. */
function mindsCounts(expression: Expression): boolean {
  if (expression.kind === 'constant' || expression.kind === 'variable') return false;
  return (expression.kind === 'operation' && expression.operator.mindsCounts) || expression.operands.some(mindsCounts);
}

const isSameWord = (a: Expression, b: Expression): boolean =>
  a === b || (a.kind === 'constant' && b.kind === 'constant' && a.value === b.value);

/** The object that a statement retains or releases. */
function objectOf(statement: Statement, change: 'retain' | 'release'): Expression | undefined {
  const [effect] = statement.operands;
  const changes = statement.kind === 'do' && isApplicationOf(effect, change) && effect.operator.kind === 'macro';
  return changes ? effect.operands[0] : undefined;
}

/** Each branch gets its own copy of the retains that are put off, so their number is bounded. */
const MOST_PUT_OFF = 8;

function rewrite(body: Statement[], putOff: Statement[]): void {
  for (const statement of body.splice(0)) {
    const released = objectOf(statement, 'release');
    const match = released
      ? putOff.findIndex((each) => isSameWord(objectOf(each, 'retain') as Expression, released))
      : -1;
    if (match >= 0) putOff.splice(match, 1);
    else if (objectOf(statement, 'retain') && putOff.length < MOST_PUT_OFF) putOff.push(statement);
    else {
      const passesControl = 'steps' in statement && statement.kind !== 'fail';
      if (putOff.length > 0 && (passesControl || statement.operands.some(mindsCounts))) body.push(...putOff.splice(0));
      for (const inner of bodiesOf(statement)) rewrite(inner, [...putOff]);
      body.push(statement);
    }
  }
}

export function cancelCounts(code: Code): void {
  for (const { body } of incomingEdges(code).keys()) rewrite(body, []);
}
