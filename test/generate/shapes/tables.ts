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
  remainder,
  tupleOf,
} from '../expression-terms.ts';
import { expression } from '../expressions.ts';
import { takesRisk } from '../place.ts';
import { END } from '../terms.ts';
import { arrayOf, compound, INT } from '../value-types.ts';
import { unknownNumber, type Writer } from './writing.ts';

const [ROWS, COLUMNS] = [3, 2];

/** A loop that reads along one row of a table. Some of its rounds go to another row, or change the table. */
export function tableScan(writer: Writer) {
  const { dice, goal } = writer;
  const element = dice.chance(0.5) ? INT : writer.valueType();
  const row = arrayOf(element);
  const [table, y, seen, left] = [arrayOf(row), INT, row, INT].map((type) => writer.variable(type));
  const type = compound('tuple', table.type, row);
  const name = goal.derivation.fresh('g');
  const call = (...operands: Expression[]): Expression => ({ kind: 'call', callee: name, types: [], operands });
  const someElement = () => expression({ ...writer.place([]), seesOutside: false }, element, true);
  const someRow = () => apply('array', row, ...Array.from({ length: COLUMNS }, someElement));

  const rowAt = (at: Expression) => apply('index', row, nameOf(table), at);
  const column = () => {
    // This one is in range for the first rounds only.
    if (takesRisk(writer.place([]))) return less(lengthOf(nameOf(seen)), COLUMNS);
    return dice.chance(0.5) ? remainder(nameOf(left), COLUMNS) : literal(dice.below(COLUMNS));
  };
  const below = (at: Expression) => remainder(plus(at, literal(1)), ROWS);
  const mirrored = apply('-', INT, literal(ROWS - 1), nameOf(y));
  const nextTable = () =>
    dice.weighted<Expression>(
      [4, () => nameOf(table)],
      [1, () => apply('set', table.type, nameOf(table), nameOf(y), someRow())],
      [
        1,
        () =>
          apply(
            'set',
            table.type,
            nameOf(table),
            nameOf(y),
            apply('set', row, rowAt(nameOf(y)), column(), someElement()),
          ),
      ],
    );
  const nextY = () => {
    if (dice.chance(0.6)) return nameOf(y);
    return takesRisk(writer.place([])) ? plus(nameOf(y), literal(1)) : below(nameOf(y));
  };
  const more = writer.variable(row);
  const round = (): Expression => {
    const found = apply(
      'index',
      element,
      rowAt(dice.pick([nameOf(y), nameOf(y), below(nameOf(y)), mirrored])),
      column(),
    );
    const local = naming(more, apply('push', row, nameOf(seen), found));
    const again = () => call(nextTable(), nextY(), nameOf(more), less(nameOf(left)));
    const isRare = isAtMost(remainder(nameOf(left), 2 + dice.below(3)), 0);
    return { kind: 'let', local, result: dice.chance(0.7) ? conditional(isRare, again(), again()) : again() };
  };
  const result = conditional(isAtMost(nameOf(left), 0), apply('tuple', type, nameOf(table), nameOf(seen)), round());
  const parameters = [table, y, seen, left];
  goal.derivation.shapeFunctions.push({ name, variables: [], parameters, type, recurs: true, result });

  const given = writer.variable(table.type);
  const rows = apply('array', table.type, ...Array.from({ length: ROWS }, someRow));
  const rounds = plus(unknownNumber(), literal(3 + dice.below(12)));
  const outcome = call(nameOf(given), remainder(unknownNumber(), ROWS), someRow(), rounds);
  // Out of a map the pair comes as a block of the heap, of which only one part may be wanted.
  const stored = apply('index', type, apply('map', compound('map', INT, type), literal(0), outcome), literal(0));
  const [last, found] = [writer.variable(table.type), writer.variable(row)];
  const wanted = dice.chance(0.6) ? [last, found] : [found];
  writer.aside([
    { kind: 'local', local: { ...naming(given, rows), annotation: table.type } },
    { kind: 'local', local: { pattern: tupleOf([last, found]), annotation: undefined, value: stored } },
    ...writer.print(...wanted, ...(dice.chance(0.3) ? [given] : [])),
    END,
  ]);
}
