import { apply, literal } from './expression-terms.ts';
import { expression } from './expressions.ts';
import type { Goal } from './goal.ts';
import { emitPrint, placeIn } from './operands.ts';
import { sessionOf } from './random-types.ts';
import { arrayOf, BOOL, INT, STRING, scalar } from './value-types.ts';

// The steps that deal with the input, the arguments and time.

export function stepOutside(goal: Goal) {
  const { extended, profile } = goal.derivation;
  goal.dice.weighted<void>(
    [2, () => sleep(goal)],
    [profile !== 'threads' && 4, () => readInput(goal)],
    [extended && 1, () => emitPrint(goal, apply('args', arrayOf(STRING)))],
  );
}

/** All sleep for no time, so they wake in order. */
function sleep(goal: Goal) {
  const computed = () => apply('min', INT, expression(placeIn(goal, 1), INT), literal(0));
  goal.emit({ kind: 'sleep', value: goal.derivation.extended && goal.dice.chance(0.6) ? computed() : literal(0) });
}

function readInput(goal: Goal) {
  const { dice, derivation } = goal;
  const { scans, extended } = derivation;
  // What is left of a number without its first character is a number or nothing, and not so of the other words.
  const unit = dice.pick([scans, scans, 'string', scans === 'int' ? 'character' : scans] as const);
  const binder = { name: derivation.fresh('x'), type: sessionOf(goal, unit === 'character' ? STRING : scalar(unit)) };
  goal.emit({ kind: 'letc', binder, body: [{ kind: 'scan', name: binder.name, unit }] });
  emitPrint(goal, { kind: 'read', name: binder.name });
  if (extended && dice.chance(0.5)) emitPrint(goal, apply('eof', BOOL));
}
