import { CELL, KIND, TAG, WORKER } from '../../layout.ts';
import type { Step } from '../../lower/steps.ts';
import { FINAL, type Protocol } from '../analyse/protocol.ts';
import type { Expression } from '../ir/ir.ts';
import { apply, BUDGET, convert, load, machine, macro, recast, store, THIS_WORKER } from '../ir/operators.ts';
import { advance, frameAt, taskPoint, yieldToScheduler } from './control.ts';
import type { Known } from './known.ts';
import { materialise } from './materialise.ts';
import { newCounted } from './objects.ts';
import type { Path } from './path.ts';
import { endedWith } from './sessions.ts';

// The quick paths of assembly/cells.ts, inline. A long or a float has its upper half in `CELL.upper`, and so no box.

function storeContent(path: Path, cell: Expression, { width }: Protocol, content: Known): void {
  const word = materialise(path, content, width);
  path.store(cell, CELL.content, recast(word, 'i32'));
  if (width !== 'i32') path.store(cell, CELL.upper, convert('wrap', apply('ushr', recast(word, 'i64'), 32)));
}

function loadContent(cell: Expression, { width }: Protocol): Expression {
  const lower = load(cell, CELL.content);
  if (width === 'i32') return lower;
  const upper = apply('shl', recast(load(cell, CELL.upper), 'i64'), 32);
  return recast(apply('or', upper, recast(lower, 'i64')), width);
}

/** [Scell]: a new cell, which is taken if it has no content. */
export function newCell(path: Path, protocol: Protocol, content: Known | undefined): Expression {
  const word = content && materialise(path, content, protocol.content.width);
  const cell = newCounted(path, KIND.cell, CELL.size);
  if (word) storeContent(path, cell, protocol.content, word);
  path.store(cell, CELL.content + 4, protocol.content.isNumber ? TAG.value : TAG.object);
  path.store(cell, CELL.state, word ? CELL.full : CELL.taken);
  return cell;
}

/** The rest of a `take`, once the cell is this process's. */
export function takeContent(path: Path, step: Step, cell: Expression): Step {
  const [own] = step.args;
  const content = path.let(loadContent(cell, path.protocolOf(own).content));
  return advance(path, step, endedWith(path, own, FINAL, cell), content);
}

/** [Stake] */
export function take(path: Path, step: Step, cell: Expression): Step {
  const busy = path.rareBranch(macro('cannotChange', [cell, CELL.full, CELL.taken], CELL.state));
  busy.environment.set(step.args[0], cell);
  yieldToScheduler(busy, machine('awaitCell', cell, frameAt(busy, { ...taskPoint(step), taken: true })));
  return takeContent(path, step, cell);
}

/** [Sput] */
export function put(path: Path, step: Step, cell: Expression): Step {
  const [own, content] = step.args;
  storeContent(path, cell, path.protocolOf(own).content, path.get(content));
  const hasWaiters = macro('cannotChange', [cell, CELL.taken, CELL.full], CELL.state);
  const next = advance(path, step, endedWith(path, own, FINAL, cell));
  // `passOn` ends the slice. The next loop head may lie beyond another `take`, so this goes through the scheduler.
  const passing = path.rareBranch(hasWaiters);
  passing.do(macro('setBudget', [machine('passOn', cell, BUDGET)]));
  passing.store(THIS_WORKER, WORKER.argument, 0);
  yieldToScheduler(passing, store(THIS_WORKER, WORKER.frame, frameAt(passing, taskPoint(next))));
  return next;
}
