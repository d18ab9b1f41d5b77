import { TUNING } from '../tuning.ts';
import { type Block, type Code, type Edge, incomingEdges, isBudgetCheck, type Statement, type Target } from './ir.ts';

// Puts a block that only one `goto` leads to in that statement's place, and removes the cases that never arise. One
// of those is a check of the budget that comes after another with nothing spent between them.
//
//   A(x): y = x + 1; goto B(y)                A(x): y = x + 1; z = y; print z; ...
//   B(z): print z; ...

/** An entry that only fails is for messages that never come to its frame, and would get in the way of guesses. */
function isPossible({ block }: Target): boolean {
  const first = block.body.find(({ kind }) => kind !== 'set');
  return first?.kind !== 'fail' || !first.isImpossible;
}

class Merger {
  /** The blocks that stay. */
  readonly roots: Set<Block>;
  private readonly possible = new Map<readonly Target[], readonly Target[]>();
  private size = 0;

  constructor(
    code: Code,
    private readonly incoming: ReadonlyMap<Block, readonly Edge[]>,
  ) {
    this.roots = new Set([...code.entries, ...code.common]);
  }

  root(block: Block): void {
    this.size = 0;
    block.body = this.body(block.body, 0, 0);
  }

  private absorbs(block: Block, depth: number): boolean {
    const hasRoom = depth < TUNING.deepestBlock && this.size < TUNING.statementsInBlock;
    return hasRoom && this.incoming.get(block)?.length === 1 && !this.roots.has(block);
  }

  /** `owed` are the steps of the `goto`s that were removed on the way here. */
  private body(original: readonly Statement[], depth: number, owed: number, wasChecked = false): Statement[] {
    const merged: Statement[] = [];
    let [source, steps, isChecked] = [original, owed, wasChecked];
    for (let at = 0; at < source.length; at++) {
      const statement = source[at];
      this.size++;
      if (statement.kind === 'goto' && this.absorbs(statement.block, depth)) {
        for (const [position, variable] of statement.block.parameters.entries()) {
          variable.definition = statement.operands[position];
          merged.push({ kind: 'set', variable, operands: [variable.definition] });
        }
        steps += statement.steps;
        source = statement.block.body;
        at = -1;
      } else if (statement.kind !== 'if' || (statement.body.length > 0 && !(isChecked && isBudgetCheck(statement)))) {
        isChecked = isBudgetCheck(statement) || (isChecked && statement.kind !== 'call');
        steps = this.inside(statement, depth + 1, steps, isChecked);
        merged.push(statement);
      }
    }
    return merged;
  }

  /** Gives the steps that are still owed after the statement. */
  private inside(statement: Statement, depth: number, owed: number, isChecked: boolean): number {
    if (statement.kind === 'if') statement.body = this.body(statement.body, depth, owed, isChecked);
    if (statement.kind === 'switch') statement.bodies = statement.bodies.map((body) => this.body(body, depth, owed));
    if (!('steps' in statement)) return owed;
    statement.steps += owed;
    if (statement.kind === 'goto' || statement.kind === 'bail') this.roots.add(statement.block);
    if (statement.kind === 'resume') statement.targets &&= this.possibleOf(statement.targets);
    if (statement.kind === 'call') {
      this.roots.add(statement.procedure.start);
      statement.unwinding = this.body(statement.unwinding, depth, 0);
    }
    return 0;
  }

  private possibleOf(targets: readonly Target[]): readonly Target[] {
    const possible = this.possible.get(targets) ?? targets.filter(isPossible);
    this.possible.set(targets, possible);
    return possible;
  }
}

export function merge(code: Code): void {
  const merger = new Merger(code, incomingEdges(code));
  for (const block of merger.roots) merger.root(block);
}
