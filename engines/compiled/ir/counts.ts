import {
  type Block,
  bodiesOf,
  type Code,
  destinationOf,
  type Expression,
  isSameWord,
  replaceBody,
  type Statement,
} from './ir.ts';
import { macro } from './operators.ts';

// Puts each `retain` off for as long as nothing could tell, and removes it together with a `release` that it meets.
//
//   row = [xs + 16]; retain(row); v = [row + 16]; release(row)       row = [xs + 16]; v = [row + 16]
//
// A retain is put off into the next block if every edge to that brings one for the same parameter. So a function that
// only reads an array, in a loop of its own, costs its caller no counting.

/** Each branch gets its own copy of the retains that are put off, so their number is bounded. */
const MOST_PUT_OFF = 8;

/** Whether something may look at a count, give up a reference, or let another worker do so. */
function mindsCounts(expression: Expression): boolean {
  if (expression.kind === 'constant' || expression.kind === 'variable') return false;
  return (expression.kind === 'operation' && expression.operator.mindsCounts) || expression.operands.some(mindsCounts);
}

/** The object that a statement retains or releases. */
function objectOf({ kind, operands }: Statement, change: 'retain' | 'release'): Expression | undefined {
  const effect = operands[0];
  if (kind !== 'do' || effect.kind !== 'operation' || effect.operator.kind !== 'macro') return undefined;
  return effect.operator.name.startsWith(change) ? effect.operands[0] : undefined;
}

const onlyBorrows = (statement: Statement): boolean => statement.kind === 'call' && !!statement.procedure.onlyBorrows;

/** Removes a word from a list, and says whether it was there. */
function take(words: Expression[], word: Expression | undefined): boolean {
  const at = word ? words.findIndex((each) => isSameWord(each, word)) : -1;
  return at >= 0 && words.splice(at, 1).length > 0;
}

class Canceller {
  /** For each block that has been reached: the places of the parameters whose retain is put off on every way in. */
  readonly owed = new Map<Block, readonly number[]>();
  private readonly unsettled = new Set<Block>();

  constructor({ entries, common }: Code) {
    for (const block of [...entries, ...common]) this.reach(block, []);
    for (const block of this.unsettled) {
      this.unsettled.delete(block);
      this.block(block);
    }
  }

  block(block: Block, rewrites = false): void {
    const putOff = (this.owed.get(block) ?? []).map((at): Expression => block.parameters[at]);
    this.body(block.body, putOff, rewrites);
  }

  private reach(block: Block, places: readonly number[]): readonly number[] {
    const known = this.owed.get(block);
    const common = known ? known.filter((at) => places.includes(at)) : places;
    if (common.length !== known?.length) this.unsettled.add(block);
    this.owed.set(block, common);
    return common;
  }

  private body(body: Statement[], putOff: Expression[], rewrites: boolean): void {
    const kept: Statement[] = [];
    for (const statement of body) {
      if (putOff.length > 0 && take(putOff, objectOf(statement, 'release'))) continue;
      const retained = putOff.length < MOST_PUT_OFF && objectOf(statement, 'retain');
      if (retained) putOff.push(retained);
      else if (putOff.length === 0 && (statement.kind === 'set' || statement.kind === 'do')) kept.push(statement);
      else {
        // Callers give up references as they unwind, so nothing is put off past a `bail`.
        const destination = destinationOf(statement);
        if (statement.kind === 'goto') this.passOn(statement.block, statement.operands, putOff);
        else if (destination) this.reach(destination, []);
        const passesControl = 'steps' in statement && statement.kind !== 'fail' && !onlyBorrows(statement);
        if (putOff.length > 0 && (passesControl || statement.operands.some(mindsCounts))) {
          for (const word of putOff.splice(0)) kept.push({ kind: 'do', operands: [macro('retain', [word])] });
        }
        for (const inner of bodiesOf(statement)) this.body(inner, [...putOff], rewrites);
        kept.push(statement);
      }
    }
    if (rewrites) replaceBody(body, kept);
  }

  /** Takes the retains that the block has put off too out of the list. */
  private passOn(block: Block, operands: readonly Expression[], putOff: Expression[]): void {
    const left = [...putOff];
    const candidates = this.owed.get(block) ?? (left.length > 0 ? [...operands.keys()] : []);
    const places = candidates.filter((at) => take(left, operands[at]));
    for (const at of this.reach(block, places)) take(putOff, operands[at]);
  }
}

export function cancelCounts(code: Code): void {
  const canceller = new Canceller(code);
  for (const block of canceller.owed.keys()) canceller.block(block, true);
}
