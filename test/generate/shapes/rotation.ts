import {
  apply,
  conditional,
  type Expression,
  isAtMost,
  lengthOf,
  less,
  literal,
  nameOf,
  naming,
  plus,
} from '../expression-terms.ts';
import { END, type Process, type Statement } from '../terms.ts';
import { arrayOf, INT } from '../value-types.ts';
import type { Writer } from './writing.ts';

const NUMBERS = arrayOf(INT);

const firstOf = (array: Expression) => apply('index', INT, array, literal(0));
const filledWith = (value: Expression) => apply('filled', NUMBERS, literal(1), value);

/**
 * The barest loop over arrays that may be one and the same: it updates one, reads them all, and passes any of them on in
 * any place. Nothing else in it hides from the compiled engine which arrays are unique.
 */
function rotation(writer: Writer): Process {
  const { dice, goal } = writer;
  const arrays = Array.from({ length: dice.pick([2, 2, 3]) }, () => writer.variable(NUMBERS));
  const [updated, sum, left] = [NUMBERS, INT, INT].map((type) => writer.variable(type));
  const old = nameOf(dice.pick(arrays));
  const isPush = dice.chance(0.25);
  const update = isPush
    ? apply('push', NUMBERS, old, nameOf(left))
    : apply('set', NUMBERS, old, literal(0), nameOf(left));
  const others = arrays.map(nameOf).filter((each) => each.name !== old.name);
  const seen = [...others, nameOf(updated)].map(isPush ? lengthOf : firstOf);
  const total = seen.reduce<Expression>(
    (before, each) => plus(apply('*', INT, before, literal(31)), each),
    nameOf(sum),
  );
  const argument = () =>
    dice.weighted<Expression>(
      [5, () => nameOf(updated)],
      [3, () => dice.pick(others)],
      [1, () => filledWith(nameOf(left))],
    );
  const name = goal.derivation.fresh('g');
  const call = (...operands: Expression[]): Expression => ({ kind: 'call', callee: name, types: [], operands });
  const again = call(...arrays.map(argument), total, less(nameOf(left)));
  const result = conditional(isAtMost(nameOf(left), 0), nameOf(sum), {
    kind: 'let',
    local: naming(updated, update),
    result: again,
  });
  goal.derivation.shapeFunctions.push({
    name,
    variables: [],
    parameters: [...arrays, sum, left],
    type: INT,
    recurs: true,
    result,
  });

  const given = arrays.map(() => writer.variable(NUMBERS));
  const made = given.map(
    (each, at): Statement => ({ kind: 'local', local: naming(each, filledWith(literal(20 + at))) }),
  );
  const first = given.map((each) => nameOf(dice.chance(0.85) ? each : dice.pick(given)));
  const kept = given.filter(() => dice.chance(0.6));
  return [...made, ...writer.say(call(...first, literal(0), literal(5))), ...writer.print(...kept), END];
}

export function rotations(writer: Writer) {
  for (let left = 3; left > 0; left--)
    writer.aside(
      writer.optional(
        () => rotation(writer),
        () => [END],
      ),
    );
}
